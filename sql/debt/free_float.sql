-- What the Federal Reserve does not hold. Its share is computed here, since the published one can be stale.

with reports as (
    select * from internal.fed_reports($first_day::date - 10, $last_day)
    where is_listed
),

wanted as (
    select
        date,
        cusip
    from prices
    where
        date between $first_day and $last_day
        and date in (select reports.date + later.days::integer from reports, range(11) as later (days))
    union
    select
        date,
        cusip
    from fed_holdings
    where date between $first_day and $last_day
),

reported as (
    select
        wanted.date,
        wanted.cusip,
        reports.date as holdings_date,
        reports.is_whole
    from wanted
    asof inner join reports on wanted.date >= reports.date
),

-- It buys at auctions on top of the amount offered, which its next report is the first to show.
added as (
    select
        reported.date,
        reported.cusip,
        if(count(auctions.soma_accepted_usd) = count(*), sum(auctions.soma_accepted_usd), null) as added_usd
    from reported
    inner join auctions
        on
            reported.cusip = auctions.cusip
            and auctions.issue_date between reported.holdings_date + 1 and reported.date
    group by reported.date, reported.cusip
)

select
    reported.date,
    reported.cusip,
    outstanding.outstanding_usd,
    coalesce(fed_holdings.par_usd, if(reported.is_whole, 0, null)) + if(added.cusip is null, 0, added.added_usd)
        as fed_usd,
    if(fed_usd > outstanding.outstanding_usd, null, outstanding.outstanding_usd - fed_usd) as float_usd,
    if(float_usd is null, null, 100 * fed_usd / nullif(outstanding.outstanding_usd, 0)) as fed_share_pct,
    reported.holdings_date,
    if(fed_usd is null, 'fed_usd', 'float_usd') as subject,
    case
        when fed_usd is null and added.cusip is not null and added.added_usd is null
            then 'an auction since the last report does not say what the Federal Reserve bought'
        when fed_usd is null then 'only a part of the Federal Reserve''s report is loaded'
        when fed_usd > outstanding.outstanding_usd
            then 'the Federal Reserve holds more than is outstanding of ' || reported.cusip || '; one is wrong'
        when float_usd is null then 'some amounts outstanding are unknown; load the monthly debt statement'
    end as partial_gap
from reported
asof left join outstanding on reported.cusip = outstanding.cusip and reported.date >= outstanding.date
left join securities on reported.cusip = securities.cusip
left join fed_holdings on reported.holdings_date = fed_holdings.date and reported.cusip = fed_holdings.cusip
left join added on reported.date = added.date and reported.cusip = added.cusip
where
    securities.strip_type is null
    and securities.security_type is distinct from 'strip'
    and not list_contains($other_issuers::varchar[], reported.cusip)
