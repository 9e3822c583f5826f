-- The debt statement's amount plus the sales since; before any statement, the sum of all sales.

with sales as (
    select
        cusip,
        issue_date as date,
        sum(accepted_usd::hugeint) as sold_usd,
        count(*) - count(accepted_usd) as unknown_count,
        bool_or(is_reopening is false) as is_first
    from auctions
    where price is not null or accepted_usd is not null or announcement_date is null
    group by cusip, issue_date
),

events as (
    select
        coalesce(sales.cusip, stated.cusip) as cusip,
        coalesce(sales.date, stated.date) as date,
        sales.is_first,
        stated.source,
        stated.outstanding_usd is not null as is_stated,
        coalesce(stated.outstanding_usd::hugeint, sales.sold_usd) as added_usd,
        if(is_stated, 0, sales.unknown_count) as unknown_count
    from sales
    full join amounts_outstanding as stated on sales.cusip = stated.cusip and sales.date = stated.date
),

stretches as (
    select
        *,
        count(*) filter (where is_stated) over (partition by cusip order by date) as statement_number
    from events
)

select
    cusip,
    date,
    case
        when sum(unknown_count) over so_far = 0 and (statement_number > 0 or first(is_first) over so_far)
            then (sum(added_usd) over so_far)::double
    end as outstanding_usd,
    coalesce(first(source) over so_far, 'auctions') as source
from stretches
window so_far as (partition by cusip, statement_number order by date)
