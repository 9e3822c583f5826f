-- A security on a date, or else on its last priced day up to the latest_day.
with chosen as (
    select
        coalesce(
            $date::date, max(date) filter (where date <= (select latest_day.date from latest_day)), max(date)
        ) as date
    from prices
    where cusip = $cusip
),

days as (
    select * from security_days
    where cusip = $cusip
)

select
    securities.cusip,
    coalesce(securities.label, securities.cusip) as label,
    securities.security_type,
    securities.coupon_pct,
    securities.spread_bp,
    securities.dated_date,
    securities.issue_date,
    securities.first_coupon_date,
    securities.maturity_date,
    securities.is_callable,
    chosen.date,
    coalesce(days.settlement_date, greatest(calendar.next_market_day, securities.issue_date))
        as settlement_date,
    days.clean_price,
    days.yield_pct,
    days.real_yield_pct,
    days.breakeven_pct,
    days.index_ratio,
    days.discount_rate_pct,
    if(days.date is null, 'it has no price on this day', days.caveat) as caveat
from securities
cross join chosen
left join calendar on chosen.date = calendar.date
left join days on chosen.date = days.date
where securities.cusip = $cusip
