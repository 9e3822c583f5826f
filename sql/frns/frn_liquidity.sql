-- Fleckenstein and Longstaff's table 4. It has no bid-ask spreads, since the free prices are not quotes.

with sales as (
    select
        *,
        maturity_date - issue_date as term_days
    from auctions
    where price is not null and is_small_value is not true and auction_date <= $last_day
),

floaters as (
    select
        cusip,
        any_value(maturity_date) as maturity_date,
        if(count(accepted_usd) = count(*) and not bool_and(is_reopening), sum(accepted_usd), null)
            as issued_usd,
        any_value(bid_to_cover) filter (where not is_reopening) as bid_to_cover
    from sales
    where security_type = 'frn'
    group by cusip
)

select
    floaters.cusip,
    floaters.maturity_date,
    floaters.issued_usd as frn_issued_usd,
    floaters.bid_to_cover as frn_bid_to_cover,
    notes.cusip as note_cusip,
    notes.accepted_usd as note_issued_usd,
    notes.bid_to_cover as note_bid_to_cover,
    bills.cusip as bill_cusip,
    bills.accepted_usd as bill_issued_usd,
    bills.bid_to_cover as bill_bid_to_cover
from floaters
left join sales as notes
    on
        floaters.maturity_date = notes.maturity_date
        and notes.security_type = 'note' and notes.term_days between 700 and 740
left join sales as bills
    on
        abs(bills.maturity_date - floaters.maturity_date) <= 14
        and bills.security_type = 'bill'
        and bills.term_days > 350
qualify row_number() over (
    partition by floaters.cusip
    order by abs(bills.maturity_date - floaters.maturity_date), bills.auction_date, notes.auction_date
) = 1
