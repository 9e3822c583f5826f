select
    auctions.auction_date,
    auctions.issue_date,
    auctions.maturity_date,
    auctions.accepted_usd,
    spreads.excess_spread_bp
from auctions
left join
    frn_auction_spreads as spreads
    on auctions.cusip = spreads.cusip and auctions.auction_date = spreads.auction_date
where
    auctions.security_type = 'frn'
    and auctions.price is not null
    and auctions.is_small_value is not true
    and auctions.auction_date <= $last_day
order by auctions.auction_date, auctions.cusip
