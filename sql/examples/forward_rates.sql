-- The riskfree one-year rate at each of the next years, on the curve's last day.

with latest as (
    select
        max(date) as date,
        arg_max_null(caveat, date) as caveat
    from discount_curves
    where curve = 'riskfree'
)

select
    latest.date,
    starts.years as in_years,
    round(forward_rate('riskfree', latest.date, starts.years, starts.years + 1), 3) as forward_rate_pct,
    latest.caveat
from latest
cross join range(10) as starts (years)
order by starts.years
