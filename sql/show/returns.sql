-- A security's total return up to a day, over each period for which it is known.
with periods as (
    select
        unnest(['month', 'three months', 'year']) as period,
        unnest([1, 3, 12]) as month_count
)

select
    periods.period,
    earned.start_date as since,
    round(earned.return_pct, 3) as return_pct,
    earned.caveat
from periods
cross join
    lateral period_return($cusip::varchar, $date::date - to_months(periods.month_count), $date::date) as earned
where earned.return_pct is not null
order by periods.month_count
