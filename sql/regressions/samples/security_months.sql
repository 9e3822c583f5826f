-- Notes and bonds on each month's last market day.
select
    date,
    cusip as entity,
    richness_bp,
    credit_adjusted_richness_bp,
    richness_change_bp,
    credit_adjusted_richness_change_bp,
    coupon_pct,
    remaining_years,
    previous_outstanding_usd,
    reopened_usd,
    residual_bp,
    is_deliverable,
    is_cheapest,
    float_usd,
    fed_share_pct
from internal.security_months
where date <= $last_day
order by entity, date
