-- title: Richness over the riskfree curve, bp (below zero is cheap)
-- x: date
-- y: richness_bp
-- series: maturity_bucket
-- The mean of each maturity bucket.

select
    richness.date,
    richness.maturity_bucket,
    bond_analytics.remaining_years as maturity_years,
    richness.richness_bp
from richness
inner join bond_analytics on richness.date = bond_analytics.date and richness.cusip = bond_analytics.cusip
inner join richness_summary as summary
    on richness.date = summary.date and richness.maturity_bucket = summary.maturity_bucket
where summary.richness_bp is not null
