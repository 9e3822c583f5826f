-- From a user's special rates, else from the fee at which the New York Fed lent the security.
-- An issue that it offered and nobody borrowed counts as zero.

with minimum_fees as (
    select
        unnest([
            '1999-04-29', '2001-09-18', '2003-06-26', '2004-07-01', '2007-08-21', '2008-10-08', '2008-12-18',
            '2009-04-08'
        ])::date as date,
        unnest([1.50, 1.00, 0.75, 1.00, 0.50, 0.10, 0.01, 0.05]) as fee_pct
),

listed as (
    select * from securities_lending
    where date between $first_day and $last_day
),

-- The results may leave out an issue that nobody bid for. So the Fed is taken to offer what it holds: an issue
-- in a weekly report of the last ten days, or one that it bought at auction and received in that time.
signs_of_holding as (
    select
        date,
        cusip
    from fed_holdings
    where par_usd > 0 and date between $first_day::date - 10 and $last_day
    union all
    select
        issue_date as date,
        cusip
    from auctions
    where soma_accepted_usd > 0 and issue_date between $first_day::date - 10 and $last_day
),

held as (
    select distinct
        signs_of_holding.date + ages.age::integer as date,
        signs_of_holding.cusip
    from signs_of_holding
    cross join range(11) as ages (age)
    where signs_of_holding.date + ages.age::integer in (select listed.date from listed)
),

offered as (
    select
        coalesce(listed.date, held.date) as date,
        coalesce(listed.cusip, held.cusip) as cusip,
        listed.fee_pct,
        coalesce(listed.fee_pct is not null or listed.accepted_usd > 0, false) as is_borrowed
    from listed
    full join held on listed.date = held.date and listed.cusip = held.cusip
    where
        case
            when is_borrowed or listed.available_usd > 0 then true
            when listed.holdings_usd > 0 then listed.available_usd is null
            else held.cusip is not null  -- Not listed, or listed without the Fed's amounts.
        end
),

observed as (
    select
        special_repo.date,
        special_repo.cusip,
        100 * (general.rate_pct - special_repo.special_rate_pct) as specialness_bp,
        'special_repo' as source,
        null::boolean as is_borrowed
    from special_repo
    left join internal.general_repo($first_day, $last_day) as general on special_repo.date = general.date
    where special_repo.date between $first_day and $last_day
    union all
    select
        offered.date,
        offered.cusip,
        case
            when not offered.is_borrowed then 0
            when offered.fee_pct is not null then 100 * greatest(offered.fee_pct - minimum_fees.fee_pct, 0)
        end as specialness_bp,
        'lending_fee' as source,
        offered.is_borrowed
    from offered
    asof inner join minimum_fees on offered.date >= minimum_fees.date
    left join securities on offered.cusip = securities.cusip
    where
        (starts_with(offered.cusip, '912') or securities.first_seen_date <= offered.date)
        and (offered.is_borrowed or coalesce(securities.maturity_date > offered.date, true))
),

reported_days as (
    select distinct fed_holdings.date + ages.age::integer as date
    from fed_holdings
    cross join range(11) as ages (age)
    where fed_holdings.date between $first_day::date - 10 and $last_day
)

select
    date,
    cusip,
    round(specialness_bp, 8) as specialness_bp,
    source,
    is_borrowed,
    cusip as subject,
    case
        when specialness_bp is not null then null
        when is_borrowed then 'it was lent, but the results give no fee'
        else 'there is no general repo rate to set it against; load SOFR'
    end as gap
from observed
qualify row_number() over (partition by date, cusip order by specialness_bp is null asc, source desc) = 1
union all
select distinct
    listed.date,
    null as cusip,
    null as specialness_bp,
    null as source,
    null as is_borrowed,
    'unborrowed issues' as subject,
    'issues that nobody bid for may be missing, which makes means too high; load the Fed''s holdings' as gap
from listed
anti join reported_days on listed.date = reported_days.date
