-- FRNs by year: how cheap they were to the curve, and how dear when swapped against notes.
-- start: none
-- end: none
-- needs: prices of FRNs and notes, par yields, swap quotes and bill auctions

select
    year(date) as year,
    round(avg(excess_spread_bp), 1) as excess_spread_bp,
    round(avg(premium_bp), 1) as stability_premium_bp
from frn_premium_indexes
where
    benchmark = 'note'
    and date between coalesce($start::date, '-infinity') and coalesce($end::date, 'infinity')
group by year
order by year
