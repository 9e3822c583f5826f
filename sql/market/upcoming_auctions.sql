-- Plain enough to run in PostgreSQL too.
create or replace view upcoming_auctions as
with held as (
    select max(auction_date) as last_date from auctions
    where price is not null or accepted_usd is not null
)

select
    auctions.auction_date,
    auctions.cusip,
    securities.label,
    auctions.security_type,
    auctions.security_term,
    auctions.is_reopening,
    auctions.offering_usd,
    auctions.announcement_date,
    auctions.issue_date,
    auctions.maturity_date
from auctions
inner join securities on auctions.cusip = securities.cusip
cross join held
where
    auctions.price is null
    and auctions.accepted_usd is null
    and auctions.announcement_date is not null
    and (auctions.auction_date >= held.last_date or held.last_date is null)
