-- title: Zero rates, %
-- x: maturity_years
-- y: zero_rate_pct
-- series: curve
-- Each curve on the chosen day.

select
    date,
    date::varchar as day,
    curve,
    round(tenor_years, 2) as maturity_years,
    zero_rate_pct
from discount_curves
