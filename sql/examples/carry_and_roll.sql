-- Three months of carry and roll-down on each benchmark, in basis points of yield.
-- date: none
-- needs: prices, auction results and swap quotes

select
    date,
    run_tenor_years as tenor_years,
    cusip,
    round(yield_pct, 3) as yield_pct,
    round(carry_bp, 1) as carry_bp,
    round(roll_down_bp, 1) as roll_down_bp,
    round(asset_swap_spread_bp, 1) as asset_swap_spread_bp,
    label,
    caveat
from security_days
where run_rank = 0 and date = coalesce($date::date, (select latest_day.date from latest_day))
order by run_tenor_years
