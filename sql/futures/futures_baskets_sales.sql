-- Each sale of a note or bond. One that is sold again as a shorter issue has that term from then on.
select
    auctions.cusip,
    auctions.auction_date,
    auctions.issue_date,
    securities.coupon_pct,
    securities.maturity_date,
    coalesce(
        12 * nullif(regexp_extract(auctions.security_term, '(\d+)-Year', 1), '')::integer
        + coalesce(nullif(regexp_extract(auctions.security_term, '(\d+)-Month', 1), '')::integer, 0),
        round((securities.maturity_date - auctions.issue_date) / 30.4375)
    ) as term_months
from auctions
inner join securities on auctions.cusip = securities.cusip
where
    securities.security_type in ('note', 'bond')
    and securities.is_callable is not true
    and auctions.is_small_value is not true
    and securities.maturity_date >= date '2001-12-01'
    -- An announced auction has sold nothing yet.
    and (auctions.price is not null or auctions.accepted_usd is not null or auctions.announcement_date is null)
order by auctions.auction_date, auctions.cusip
