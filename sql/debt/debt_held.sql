-- Fixed-rate debt outstanding on each month's last known day. An amount without terms is no help.
with observed as (
    select distinct date from prices
    where date between $first_day and $last_day::date + 31
    union
    select distinct date from amounts_outstanding
    where source = 'debt_statement' and date between $first_day and $last_day::date + 31
),

days as (
    select max(date) as date from observed
    group by last_day(observed.date)
),

held as (
    select
        days.date,
        securities.*
    from days
    inner join securities
        on
            days.date >= coalesce(securities.issue_date, securities.first_seen_date)
            and days.date < securities.maturity_date
    where
        days.date <= $last_day
        and coalesce(securities.security_type, 'note') in ('bill', 'note', 'bond')
        and securities.is_callable is not true
        and not list_contains($other_issuers::varchar[], securities.cusip)
)

select
    held.date,
    held.cusip,
    held.security_type,
    held.coupon_pct,
    held.dated_date,
    held.first_coupon_date,
    held.maturity_date,
    if(held.security_type is not null and held.coupon_pct is not null, outstanding.outstanding_usd, null)
        as outstanding_usd
from held
asof left join outstanding on held.cusip = outstanding.cusip and held.date >= outstanding.date
order by held.date, held.cusip
