-- title: Rich and cheap
-- kind: points
-- x: Years to maturity
-- y: Residual, bp
-- needs: prices of notes and bonds
-- Yield less the fitted Treasury curve's. Above zero is cheap.

select
    if(run_rank = 0, 'on the run', security_type || 's') as series,
    round(remaining_years, 2) as x,
    residual_bp as y,
    concat_ws(', ', security_days.label, cusip, caveat) as label
from security_days
where date = $date and residual_bp is not null and remaining_years > 0.5
order by series, x
