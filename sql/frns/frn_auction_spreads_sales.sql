-- A volatility of 3 or less would be a fraction, and is not taken.
with volatilities as (
    select
        date,
        value
    from series
    where series = 'rate_volatility_pct' and value > 3 and value <= 200
)

select
    auctions.auction_date,
    auctions.cusip,
    auctions.issue_date,
    auctions.maturity_date,
    auctions.is_reopening,
    auctions.high_discount_margin_bp,
    auctions.accepted_usd,
    auctions.price,
    if(auctions.auction_date - volatilities.date <= 31, volatilities.value, null) as volatility_pct
from auctions
asof left join volatilities on auctions.auction_date >= volatilities.date
where
    auctions.security_type = 'frn'
    and auctions.price is not null
    and auctions.high_discount_margin_bp is not null
    and auctions.is_small_value is not true
    and auctions.auction_date between $first_day and $last_day
order by auctions.auction_date, auctions.cusip
