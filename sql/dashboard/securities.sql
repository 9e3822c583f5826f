-- title: Notes and bonds, cheapest first
-- kind: table
-- y: residual_bp
-- columns: label cusip yield_pct residual_bp richness_bp caveat
-- Notes and bonds on the chosen day.

select
    date,
    date::varchar as day,
    label,
    cusip,
    round(remaining_years, 2) as maturity_years,
    round(yield_pct, 3) as yield_pct,
    round(residual_bp, 1) as residual_bp,
    round(richness_bp, 1) as richness_bp,
    caveat
from security_days
where security_days.residual_bp is not null and remaining_years > 0.5
