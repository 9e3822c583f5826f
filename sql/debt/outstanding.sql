-- The debt statement's amount with the sales and buybacks since; before any statement, the sum of all of them.

with changes as (
    select
        cusip,
        issue_date as date,
        accepted_usd,
        is_reopening is false as is_first
    from auctions
    where price is not null or accepted_usd is not null or announcement_date is null
    union all
    select
        bought.cusip,
        coalesce(bought.settlement_date, calendar.next_market_day) as date,
        -bought.accepted_usd as accepted_usd,
        false as is_first
    from internal.buyback_results() as bought
    inner join calendar on bought.operation_date = calendar.date
    where bought.accepted_usd > 0
),

days as (
    select
        cusip,
        date,
        sum(accepted_usd::hugeint) as added_usd,
        count(*) - count(accepted_usd) as unknown_count,
        bool_or(is_first) as is_first
    from changes
    group by cusip, date
),

-- A statement already holds what settled on its own day.
events as (
    select
        coalesce(days.cusip, stated.cusip) as cusip,
        coalesce(days.date, stated.date) as date,
        days.is_first,
        stated.source,
        stated.outstanding_usd is not null as is_stated,
        coalesce(
            (
                stated.outstanding_usd - if(stated.source = 'user', 0, coalesce(stated.inflation_usd, 0))
            )::hugeint,
            days.added_usd
        ) as added_usd,
        stated.source = 'debt_statement' and stated.inflation_usd is null and securities.security_type = 'tips'
            as lacks_inflation,
        if(is_stated, if(lacks_inflation, 1, 0), days.unknown_count) as unknown_count
    from days
    full join amounts_outstanding as stated on days.cusip = stated.cusip and days.date = stated.date
    left join securities on stated.cusip = securities.cusip
),

stretches as (
    select
        *,
        count(*) filter (where is_stated) over (partition by cusip order by date) as statement_number
    from events
),

summed as (
    select
        cusip,
        date,
        statement_number,
        lacks_inflation,
        case
            when sum(unknown_count) over so_far = 0 and (statement_number > 0 or first(is_first) over so_far)
                then (sum(added_usd) over so_far)::double
        end as sum_usd,
        coalesce(first(source) over so_far, 'auctions') as source
    from stretches
    window so_far as (partition by cusip, statement_number order by date)
)

-- A later sale may lift a negative sum above zero, but the wrong figure is still in it.
select
    cusip,
    date,
    if(min(sum_usd) over so_far < 0, null, sum_usd) as outstanding_usd,
    source,
    cusip as subject,
    case
        when lacks_inflation
            then 'the debt statement does not say how much of it is inflation; load one with all its columns'
        when min(sum_usd) over so_far < 0
            then 'its amount fell below zero, so a buyback, sale or stated amount is wrong; load a correction'
    end as partial_gap
from summed
window so_far as (partition by cusip, statement_number order by date)
