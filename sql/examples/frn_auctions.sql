-- What the last FRN auctions paid above the fair spread.
-- start: none
-- end: none
-- needs: FRN auction results and par yields

select
    sales.auction_date,
    sales.cusip,
    sales.high_discount_margin_bp,
    round(sales.fair_spread_bp, 1) as fair_spread_bp,
    round(sales.excess_spread_bp, 1) as excess_spread_bp,
    securities.label
from frn_auction_spreads as sales
inner join securities on sales.cusip = securities.cusip
where sales.auction_date between coalesce($start::date, '-infinity') and coalesce($end::date, 'infinity')
order by sales.auction_date desc
limit if($start::date is null, 6, null)
