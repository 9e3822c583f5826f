-- All marketable debt at each month end for which a debt statement or the market's prices list it.

with month_ends as (
    select
        last_day(date) as date,
        max(date) as last_market_day
    from calendar
    where is_market_day and last_day(date) between $first_day and $last_day
    group by last_day(date)
),

stated as (
    select * from amounts_outstanding
    where source = 'debt_statement' and date between $first_day and $last_day
),

priced as (
    select date from prices
    where date in (select month_ends.last_market_day from month_ends)
    group by date
    having count(*) >= 100
),

days as (
    select * from month_ends
    where date in (select stated.date from stated) or last_market_day in (select priced.date from priced)
),

-- What falls due on a weekend at the month's end is not paid until the next.
alive as (
    select
        days.date,
        securities.cusip
    from days
    inner join securities
        on
            days.date >= coalesce(securities.issue_date, securities.first_seen_date)
            and days.last_market_day < securities.maturity_date
    where
        securities.strip_type is null
        and securities.security_type is distinct from 'strip'
        and not list_contains($other_issuers::varchar[], securities.cusip)
    union
    select
        date,
        cusip
    from stated
    where date in (select days.date from days)
),

amounts as (
    select
        alive.date,
        securities.security_type,
        greatest(securities.maturity_date - alive.date, 0) as days_left,
        case
            when securities.security_type is null or securities.maturity_date is null then null
            when stated.outstanding_usd < 0 then null
            when stated.cusip is not null then stated.outstanding_usd
            when securities.security_type = 'tips'
                then outstanding.outstanding_usd * round(reference_cpi.reference_cpi / tips_terms.base_cpi, 5)
            else outstanding.outstanding_usd
        end::hugeint as amount_usd
    from alive
    asof left join outstanding on alive.cusip = outstanding.cusip and alive.date >= outstanding.date
    left join securities on alive.cusip = securities.cusip
    left join stated on alive.date = stated.date and alive.cusip = stated.cusip
    left join tips_terms on alive.cusip = tips_terms.cusip
    left join reference_cpi on alive.date = reference_cpi.date
),

fed as (
    select
        last_day(date) as date,
        arg_max(held_usd, date) as held_usd
    from internal.fed_reports($first_day::date - 7, $last_day) as reports
    where reports.date > last_day(reports.date) - 8
    group by last_day(date)
),

totals as (
    select
        date,
        outstanding_usd as total_usd
    from debt_totals
    where debt_type = 'marketable' and debt_class = 'total' and date between $first_day and $last_day
),

profile as (
    select
        amounts.date,
        count(*) - count(amounts.amount_usd) as unknown_count,
        if(unknown_count = 0, sum(amounts.amount_usd)::double, null) as outstanding_usd,
        sum(amounts.amount_usd * amounts.days_left) / 365.25 / outstanding_usd as average_maturity_years,
        100 * sum(if(amounts.security_type = 'bill', amounts.amount_usd, 0))
        / outstanding_usd as bill_share_pct,
        100 * sum(if(amounts.security_type = 'frn', amounts.amount_usd, 0)) / outstanding_usd as frn_share_pct,
        100 * sum(if(amounts.security_type = 'tips', amounts.amount_usd, 0))
        / outstanding_usd as tips_share_pct,
        100 * if(any_value(fed.held_usd) between 0 and outstanding_usd, any_value(fed.held_usd), null)
        / outstanding_usd as fed_share_pct,
        count(*) as security_count,
        outstanding_usd - any_value(totals.total_usd) as excess_usd,
        if(unknown_count > 0, 'outstanding_usd', 'fed_share_pct') as subject,
        case
            when unknown_count > 0
                then
                    'some amounts, terms or index ratios are unknown; '
                    || 'load the debt statement, auctions and CPI'
            when any_value(fed.held_usd) is null
                then 'no whole report of the Federal Reserve''s holdings is loaded for that week'
            when fed_share_pct is null
                then 'the Federal Reserve''s share cannot be true: its total is negative or above all the debt'
        end as partial_gap
    from amounts
    left join fed on amounts.date = fed.date
    left join totals on amounts.date = totals.date
    group by amounts.date
)

-- The statement's total also has the Federal Financing Bank's few billions.
select
    * exclude (excess_usd),
    case
        when excess_usd > outstanding_usd / 1000
            then format(
                '${:,.0f} billion above the debt statement''s total, probably since buybacks are not loaded',
                excess_usd / 1e9
            )
        when excess_usd < -outstanding_usd / 1000
            then format(
                '${:,.0f} billion below the debt statement''s total, probably since auctions are not loaded',
                -excess_usd / 1e9
            )
    end as caveat
from profile
