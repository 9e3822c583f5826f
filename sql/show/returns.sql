-- A security's total return over the last months, where it is known. From a month end, they are whole months.
with periods as (
    select
        months.month_count,
        (calendar.date - to_months(months.month_count))::date as same_day,
        if(month(calendar.next_market_day) = month(calendar.date), same_day, last_day(same_day)) as first_day
    from calendar
    cross join unnest([1, 3, 12]) as months (month_count)
    where calendar.date = $date::date
)

select
    periods.month_count,
    earned.return_pct,
    earned.caveat
from periods
cross join lateral period_return($cusip::varchar, periods.first_day, $date::date) as earned
where earned.return_pct is not null
order by periods.month_count
