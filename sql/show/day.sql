-- A security's last priced day, up to a date if one is given, with its measures of that day.
with days as (
    select
        *,
        if(date - lag(date) over by_date <= 7, lag(date) over by_date, null) as previous_date,
        coalesce(yield_pct, real_yield_pct) as any_yield_pct,
        if(previous_date is null, null, 100 * (any_yield_pct - lag(any_yield_pct) over by_date))
            as yield_change_bp
    from security_days
    where cusip = $cusip
    window by_date as (order by date)
)

select
    days.*,
    if(days.security_type = 'bill', null, to_32nds(days.clean_price)) as quote,
    (
        select arg_max_null(outstanding.outstanding_usd, outstanding.date) from outstanding
        where outstanding.cusip = $cusip and outstanding.date <= days.date
    ) as outstanding_usd,
    (
        select nullif(sum(buybacks.accepted_usd), 0) from buybacks
        where buybacks.cusip = $cusip and buybacks.operation_date <= days.date
    ) as bought_back_usd,
    tips_analytics.seasonally_adjusted_real_yield_pct,
    tips_mispricing.mispricing_bp,
    matched.label as matched_label
from days
left join tips_analytics on days.date = tips_analytics.date and days.cusip = tips_analytics.cusip
left join tips_mispricing on days.date = tips_mispricing.date and days.cusip = tips_mispricing.cusip
left join securities as matched on tips_mispricing.treasury_cusip = matched.cusip
where days.date <= coalesce($date::date, (select latest_day.date from latest_day))
order by days.date desc
limit 1
