-- SOFR swap rates less Treasury's par yields, on a date or else on the last day that has both.
-- date: none
-- needs: SOFR swap quotes and par yields of the same day; without a date, it finds the last such day

select
    date,
    tenor_years,
    swap_rate_pct,
    par_yield_pct,
    round(swap_spread_bp, 1) as swap_spread_bp,
    caveat
from swap_spreads
where date = coalesce($date::date, (select max(known.date) from swap_spreads as known))
order by tenor_years
