-- Who won the latest auctions of notes, bonds and TIPS, in percent of the competitive awards.
-- start: none
-- end: none
-- needs: auction results with their awards, as TreasuryDirect gives them

select
    auctions.auction_date,
    securities.label,
    auctions.bid_to_cover,
    round(auctions.dealer_share_pct, 1) as dealers,
    round(auctions.direct_share_pct, 1) as direct,
    round(auctions.indirect_share_pct, 1) as indirect
from auctions
inner join securities on auctions.cusip = securities.cusip
where
    auctions.security_type in ('note', 'bond', 'tips') and auctions.dealer_share_pct is not null
    and auctions.auction_date between coalesce($start::date, '-infinity') and coalesce($end::date, 'infinity')
order by auctions.auction_date desc, auctions.cusip asc
limit if($start::date is null, 15, null)
