-- A price has six decimals, which gives back the three of the rate exactly.
select
    auction_date,
    cusip,
    maturity_date - issue_date as bill_days,
    coalesce(high_discount_rate_pct, round((100 - price) * 360 / bill_days, 3)) as discount_rate_pct
from raw.auctions_as_of('infinity')
where
    listed_type = 'bill'
    and auction_date >= date '2013-01-01'
    and bill_days between 89 and 93
    and coalesce(security_term, '13-Week') = '13-Week'
    and is_cash_management is not true
    and discount_rate_pct is not null
qualify row_number() over (partition by auction_date order by offering_usd desc, cusip asc) = 1
