select
    * exclude (cusip, issue_date, basis_source, volatility_source) rename (auction_date as date),
    0 as entity
from frn_auction_spreads
order by auction_date, cusip
