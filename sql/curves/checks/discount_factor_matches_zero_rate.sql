-- table: discount_curves
-- blocking: yes
-- The discount factor is what the zero rate gives.

select
    date,
    curve,
    tenor_years
from discount_curves
where
    date between $first_day and $last_day
    and abs(discount_factor / exp(-zero_rate_pct / 100 * tenor_years) - 1) > 1e-9
