-- At each month's last close, the securities that belong in each index, whether or not they are priced.

with month_ends as (
    select
        date,
        lead(date) over (order by date) as next_date
    from calendar
    where is_market_day and month(next_market_day) != month(date)
),

priced as (
    select distinct date from security_returns
    where date between $first_day and $last_day
),

formed as (
    select distinct month_ends.date
    from month_ends
    inner join priced on priced.date between month_ends.date and month_ends.next_date
),

rules (index_name, types, from_months, to_months) as (
    values
    ('treasury', ['note', 'bond'], 12, 1200),
    ('1-3y', ['note', 'bond'], 12, 36),
    ('3-7y', ['note', 'bond'], 36, 84),
    ('7-10y', ['note', 'bond'], 84, 120),
    ('10-20y', ['note', 'bond'], 120, 240),
    ('20y+', ['note', 'bond'], 240, 1200),
    ('bills', ['bill'], 1, 3),
    ('tips', ['tips'], 12, 1200),
    ('frns', ['frn'], 1, 1200)
),

issued as (
    select
        formed.date,
        securities.cusip,
        securities.security_type,
        securities.maturity_date,
        securities.issue_date is not null as has_auction
    from formed
    inner join securities
        on
            formed.date >= coalesce(securities.issue_date, securities.first_seen_date)
            and formed.date < securities.maturity_date
    where
        securities.is_callable is not true
        and not list_contains($other_issuers::varchar[], securities.cusip)
        -- Until 1985 the longest bonds were callable, which their auction records do not always say.
        and (
            securities.issue_date < '1985-01-01' and securities.maturity_date - securities.issue_date > 21 * 365
        ) is not true
),

amounts as (
    select
        issued.*,
        outstanding.outstanding_usd
    from issued
    asof left join outstanding on issued.cusip = outstanding.cusip and issued.date >= outstanding.date
)

select
    amounts.date as formed_date,
    rules.index_name,
    amounts.cusip,
    amounts.outstanding_usd as face_usd,
    amounts.has_auction
from amounts
inner join rules
    on
        list_contains(rules.types, amounts.security_type)
        and amounts.maturity_date >= amounts.date + to_months(rules.from_months)
        and amounts.maturity_date < amounts.date + to_months(rules.to_months)
union all
select
    on_the_run.date as formed_date,
    on_the_run.tenor_years || 'y' as index_name,
    on_the_run.cusip,
    100 as face_usd,
    true as has_auction
from on_the_run
inner join formed on on_the_run.date = formed.date
where on_the_run.run_rank = 0
order by formed_date, index_name, cusip
