-- Who won the latest auctions of notes, bonds and TIPS, in percent of the competitive awards.

select
    auctions.auction_date,
    securities.label,
    auctions.bid_to_cover,
    round(auctions.dealer_share_pct, 1) as dealers,
    round(auctions.direct_share_pct, 1) as direct,
    round(auctions.indirect_share_pct, 1) as indirect
from auctions
inner join securities on auctions.cusip = securities.cusip
where auctions.security_type in ('note', 'bond', 'tips') and auctions.dealer_share_pct is not null
order by auctions.auction_date desc, auctions.cusip asc
limit 15
