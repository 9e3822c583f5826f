-- The riskfree one-year rate at each of the next years, on a date or else on the curve's last day.
-- date: none
-- needs: swap quotes

with latest as (
    select
        max(date) as date,
        arg_max_null(caveat, date) as caveat
    from discount_curves
    where curve = 'riskfree' and coalesce(date = $date::date, true)
)

select
    latest.date,
    starts.years as in_years,
    round(forward_rate('riskfree', latest.date, starts.years, starts.years + 1), 3) as forward_rate_pct,
    latest.caveat
from latest
cross join range(10) as starts (years)
where latest.date is not null
order by starts.years
