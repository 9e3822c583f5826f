select
    auctions.auction_date as date,
    auctions.* exclude (auctions.security_type),
    auctions.price as clean_price,
    securities.security_type,
    securities.coupon_pct,
    securities.dated_date,
    securities.first_coupon_date,
    (auctions.maturity_date - auctions.auction_date) / 365 as remaining_years,
    internal.maturity_bucket(securities.security_type, auctions.maturity_date, auctions.issue_date)
        as maturity_bucket
from auctions
inner join securities on auctions.cusip = securities.cusip
where
    securities.security_type in ('bill', 'note', 'bond')
    and securities.is_callable is not true
    and auctions.price is not null
    and auctions.is_small_value is not true
    and auctions.maturity_date > auctions.issue_date
    and auctions.auction_date between $first_day and $last_day
order by auctions.auction_date, auctions.cusip
