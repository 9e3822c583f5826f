-- table: richness
-- blocking: yes
-- A security above its fair price has positive richness, and one below it negative.

select
    date,
    cusip,
    price_premium,
    richness_bp
from richness
where
    date between $first_day and $last_day
    and least(price_premium * richness_bp, credit_adjusted_price_premium * credit_adjusted_richness_bp) < -1e-12
