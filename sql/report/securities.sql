-- The day's securities, each with its last year. A measure is a list with one place a day of $days.
with live as (
    select * from security_days
    where date = $date and coalesce(maturity_date > settlement_date, true)
),

past as (
    select
        live.cusip,
        list(round(days.clean_price, 3) order by dates.date) as prices,
        list(round(coalesce(days.yield_pct, days.real_yield_pct), 3) order by dates.date) as yields,
        list(round(days.richness_bp, 1) order by dates.date) as richness,
        list(
            round(coalesce(days.residual_bp, days.excess_spread_bp, days.real_residual_bp), 1)
            order by dates.date
        ) as cheapness
    from live
    cross join unnest($days::date[]) as dates (date)
    left join (select * from security_days where security_days.date between $date - 366 and $date) as days  -- noqa
        on live.cusip = days.cusip and dates.date = days.date
    group by live.cusip
)

select
    past.*,
    live.label,
    live.security_type,
    live.maturity_date,
    live.clean_price,
    if(live.security_type = 'bill', format('{:.3f}%', live.discount_rate_pct), to_32nds(live.clean_price))
        as quote,
    live.caveat,
    coalesce(live.yield_pct, live.real_yield_pct) as yield_pct,
    coalesce(live.modified_duration, live.real_duration) as modified_duration,
    live.richness_bp,
    coalesce(live.residual_bp, live.excess_spread_bp, live.real_residual_bp) as cheapness_bp,
    live.coupon_pct
from live
inner join past on live.cusip = past.cusip
order by live.maturity_date, live.cusip
