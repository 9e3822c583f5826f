-- title: The premium in dollars
-- kind: lines
-- y: Billions of dollars
-- needs: prices, swap quotes and auction results
-- Over the measured securities whose amount is known; hover for how much of the market that is.

select
    'premium' as series,
    date as x,
    premium_usd / 1e9 as y,
    format('on {:,.0f} billion dollars of debt', outstanding_usd / 1e9)
    || coalesce(format(', {:.0f}% of the market', debt_coverage_pct), '') as label
from richness_market
where
    date in (
        select priced_days.date from priced_days
        where priced_days.is_broad
    )
order by date
