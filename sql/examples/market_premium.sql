-- The whole market's premium over the riskfree curve at each year's end, in billions of dollars.

select
    date,
    round(premium_usd / 1e9) as premium_billions,
    round(cheap_share_pct) as cheap_share_pct,
    round(coverage_pct) as coverage_pct
from richness_market
where date in (
    select priced_days.date from priced_days
    where priced_days.is_broad
)
qualify date = max(date) over (partition by year(date))
order by date
