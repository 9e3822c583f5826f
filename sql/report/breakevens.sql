-- title: Breakeven inflation
-- kind: lines
-- y: Percent
-- needs: prices of TIPS, notes and bonds
-- The nominal less the real zero rate. 5y5y is for the five years that start in five years.

select
    tenor_years::integer || 'y' as series,
    date as x,
    breakeven_pct as y,
    caveat as label
from breakevens
where tenor_years in (5, 10)
union all
select
    '5y5y' as series,
    date as x,
    forward_breakeven_pct as y,
    caveat as label
from breakevens
where tenor_years = 5
order by series, x
