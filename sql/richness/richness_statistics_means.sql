select
    maturity_bucket,
    list(richness_bp) as richness_bp,
    list(credit_adjusted_richness_bp) as credit_adjusted_richness_bp,
    list(price_premium) as price_premium,
    list(credit_adjusted_price_premium) as credit_adjusted_price_premium
from richness_summary
where date between $first_day and $last_day
group by maturity_bucket
