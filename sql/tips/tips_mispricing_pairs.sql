-- Each TIPS beside the note or bond that matures nearest. Among equals, the nearer coupon needs fewer STRIPS.
with swapped_days as (
    select distinct date from swap_rates
    where rate_index = 'cpi' and set_aside_reason is null and date between $first_day and $last_day
),

tips as (
    select * from internal.priced_tips($first_day, $last_day)
    where remaining_years >= 1
),

treasuries as (
    select * from internal.priced_securities($first_day, $last_day)
    where security_type in ('note', 'bond') and date in (select swapped_days.date from swapped_days)
),

-- By security first, since few of a day's pairs are near.
near as (
    select
        indexed.cusip,
        nominal.cusip as treasury_cusip,
        abs(indexed.maturity_date - nominal.maturity_date) as days_apart,
        abs(indexed.coupon_pct - nominal.coupon_pct) as coupons_apart
    from securities as indexed
    inner join securities as nominal
        on nominal.maturity_date between indexed.maturity_date - 31 and indexed.maturity_date + 31
    where indexed.security_type = 'tips' and nominal.security_type in ('note', 'bond')
),

matched as (
    select
        treasuries.date,
        near.cusip,
        near.treasury_cusip,
        treasuries.coupon_pct as treasury_coupon_pct,
        treasuries.yield_pct as treasury_yield_pct
    from near
    inner join treasuries on near.treasury_cusip = treasuries.cusip
    qualify
        row_number() over (
            partition by treasuries.date, near.cusip
            order by near.days_apart, near.coupons_apart, near.treasury_cusip
        ) = 1
)

select
    tips.*,
    matched.treasury_cusip,
    matched.treasury_coupon_pct,
    matched.treasury_yield_pct,
    if(swapped_days.date is null, null, tips.cusip) as subject,
    case
        when swapped_days.date is null then 'there are no inflation swaps; load a swaps file with the index cpi'
        when matched.cusip is null then 'no priced note or bond matures within 31 days of it'
    end as gap
from tips
left join swapped_days on tips.date = swapped_days.date
left join matched on tips.date = matched.date and tips.cusip = matched.cusip
order by tips.date, tips.cusip
