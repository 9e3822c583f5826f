select
    days.cusip,
    days.clean_price,
    days.settlement_date,
    days.source as price_source,
    days.index_ratio,
    coalesce(days.residual_bp, days.real_residual_bp) as residual_bp,
    days.richness_bp,
    days.excess_spread_bp,
    days.discount_margin_bp,
    frn_spreads.index_pct,
    frn_spreads.accrued_interest as frn_accrued_interest,
    days.caveat
from security_days as days
left join frn_spreads on days.date = frn_spreads.date and days.cusip = frn_spreads.cusip
-- A price that was set aside has none of these.
where days.date = $date and days.accrued_interest is not null
