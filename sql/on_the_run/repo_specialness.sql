-- From a user's special rates, else from the fee at which the New York Fed lent the security.

with minimum_fees as (
    select
        unnest([
            '1999-04-29', '2001-09-18', '2003-06-26', '2004-07-01', '2007-08-21', '2008-10-08', '2008-12-18',
            '2009-04-08'
        ])::date as date,
        unnest([1.50, 1.00, 0.75, 1.00, 0.50, 0.10, 0.01, 0.05]) as fee_pct
),

lent as (
    select lending.* from securities_lending as lending
    where
        lending.fee_pct is not null
        and lending.date between $first_day and $last_day
        and (starts_with(lending.cusip, '912') or lending.cusip in (select securities.cusip from securities))
),

observed as (
    select
        special_repo.date,
        special_repo.cusip,
        100 * (general.rate_pct - special_repo.special_rate_pct) as specialness_bp,
        'special_repo' as source
    from special_repo
    left join internal.general_repo($first_day, $last_day) as general on special_repo.date = general.date
    where special_repo.date between $first_day and $last_day
    union all
    select
        lent.date,
        lent.cusip,
        100 * greatest(lent.fee_pct - minimum_fees.fee_pct, 0) as specialness_bp,
        'lending_fee' as source
    from lent
    asof inner join minimum_fees on lent.date >= minimum_fees.date
)

select
    * replace (round(specialness_bp, 8) as specialness_bp),
    cusip as subject,
    if(specialness_bp is null, 'there is no general repo rate to set it against; load SOFR', null) as gap
from observed
qualify row_number() over (partition by date, cusip order by specialness_bp is null asc, source desc) = 1
