-- One security's last days, newest first. A bill's price is its discount rate.
-- security: 10y
-- days: 20

select
    date,
    cusip,
    label,
    if(security_type = 'bill', format('{:.3f}%', discount_rate_pct), to_32nds(clean_price)) as price,
    round(yield_pct, 3) as yield_pct,
    round(residual_bp, 1) as residual_bp,
    round(richness_bp, 1) as richness_bp,
    caveat
from security_days
where cusip = $security
order by date desc
limit $days
