-- title: Residual from the Treasury curve, bp (above zero is cheap)
-- kind: points
-- x: maturity_years
-- y: residual_bp
-- series: kind
-- Notes and bonds on the chosen day.

select
    date,
    date::varchar as day,
    if(run_rank = 0, 'on the run', security_type || 's') as kind,
    round(remaining_years, 3) as maturity_years,
    residual_bp
from security_days
where residual_bp is not null and remaining_years > 0.5
