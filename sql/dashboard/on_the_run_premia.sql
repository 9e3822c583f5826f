-- title: On-the-run premium, bp
-- x: date
-- y: convenience_yield_bp
-- series: tenor
-- What the market pays for the newest issue over the one before.

select
    date,
    tenor_years || 'y' as tenor,
    tenor_years::double as maturity_years,
    convenience_yield_bp
from convenience_yields
