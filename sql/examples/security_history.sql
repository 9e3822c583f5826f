-- One security's last days, newest first.
-- security: 10y
-- days: 20

select
    date,
    cusip,
    label,
    to_32nds(clean_price) as price,
    round(yield_pct, 3) as yield_pct,
    round(residual_bp, 1) as residual_bp,
    round(richness_bp, 1) as richness_bp
from security_days
where cusip = $security
order by date desc
limit $days
