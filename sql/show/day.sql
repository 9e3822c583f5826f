-- A security's last priced day, up to a date if one is given, with its measures of that day.
with days as (
    select
        *,
        if(date - lag(date) over by_date <= 7, lag(date) over by_date, null) as previous_date,
        if(previous_date is null, null, 100 * (yield_pct - lag(yield_pct) over by_date)) as yield_change_bp
    from security_days
    where cusip = $cusip
    window by_date as (order by date)
)

select
    days.*,
    to_32nds(days.clean_price) as quote,
    (
        select arg_max_null(outstanding.outstanding_usd, outstanding.date) from outstanding
        where outstanding.cusip = $cusip and outstanding.date <= days.date
    ) / 1e9 as outstanding_billions
from days
where days.date <= coalesce($date::date, (select latest_day.date from latest_day))
order by days.date desc
limit 1
