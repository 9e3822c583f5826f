-- What the last FRN auctions paid above the fair spread.

select
    sales.auction_date,
    sales.cusip,
    sales.high_discount_margin_bp,
    round(sales.fair_spread_bp, 1) as fair_spread_bp,
    round(sales.excess_spread_bp, 1) as excess_spread_bp,
    securities.label
from frn_auction_spreads as sales
inner join securities on sales.cusip = securities.cusip
order by sales.auction_date desc
limit 6
