-- The ten notes and bonds that are cheapest to the Treasury curve on the last priced day.

select
    date,
    cusip,
    coupon_pct,
    maturity_date,
    to_32nds(clean_price) as price,
    round(yield_pct, 3) as yield_pct,
    round(residual_bp, 1) as residual_bp,
    round(richness_bp, 1) as richness_bp,
    label
from latest_securities
where remaining_years > 1 and latest_securities.residual_bp is not null
order by latest_securities.residual_bp desc
limit 10
