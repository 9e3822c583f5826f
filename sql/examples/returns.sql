-- What each index returned from the close of start to that of end. Without a start, it covers a year.
-- start: none
-- end: none
-- needs: prices from a month end on, and auction results

with period as (
    select
        coalesce($end::date, date) as last_date,
        coalesce($start::date, (last_date - interval 1 year)::date) as first_date
    from latest_day
),

indexes as (
    select
        index_name,
        avg(modified_duration) as mean_duration
    from return_indexes
    group by index_name
    having min(date) <= (select period.last_date from period)
)

select
    indexes.index_name,
    earned.start_date,
    earned.end_date,
    round(earned.return_pct, 2) as return_pct,
    coalesce(earned.reason, earned.caveat) as caveat
from indexes
cross join period
cross join lateral period_return(indexes.index_name, period.first_date, period.last_date) as earned
order by regexp_full_match(indexes.index_name, '\d+y'), indexes.mean_duration, indexes.index_name
