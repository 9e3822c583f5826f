-- table: auctions
-- blocking: no
-- The published price follows from the high rate. Before 2005 prices had three decimals.

select
    auction_date,
    cusip,
    price,
    recomputed_price
from auctions
where
    auction_date between $first_day and $last_day
    and abs(price - recomputed_price) > if(auction_date < date '2005-01-01', 1.1e-3, 2.1e-6)
