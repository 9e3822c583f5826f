-- The premium over the riskfree curve at each year's end in billions of dollars, and the debt that it covers.
-- start: none
-- end: none
-- needs: prices, swap quotes and auction results

select
    date,
    round(premium_usd / 1e9) as premium_billions,
    round(cheap_share_pct) as cheap_share_pct,
    round(coverage_pct) as coverage_pct,
    round(outstanding_usd / 1e9) as covered_billions,
    round(market_usd / 1e9) as market_billions,
    caveat
from richness_market
where
    date between coalesce($start::date, '-infinity') and coalesce($end::date, 'infinity')
    and date in (
        select priced_days.date from priced_days
        where priced_days.is_broad
    )
qualify date = max(date) over (partition by year(date))
order by date
