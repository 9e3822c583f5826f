-- title: Excess spread of FRNs, bp (above zero is cheap)
-- x: date
-- y: excess_spread_bp
-- series: remaining_life
-- The mean by remaining life.

select
    date,
    if(remaining_years > 1, 'over a year', 'up to a year') as remaining_life,
    remaining_years as maturity_years,
    excess_spread_bp
from frn_spreads
where not is_near_maturity
