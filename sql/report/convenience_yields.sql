-- title: Convenience yields
-- kind: lines
-- y: Basis points
-- needs: prices and auction results
-- The newest issue's premium over the one before, as a mean of the last 30 days.

select
    tenor_years || 'y' as series,
    date as x,
    avg(convenience_yield_bp) over (partition by tenor_years order by date range interval 29 day preceding)
        as y
from convenience_yields
order by tenor_years, date
