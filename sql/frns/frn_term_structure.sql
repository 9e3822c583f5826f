-- FRN spreads by remaining life (Hartley and Jermann, figure 12).

select
    date,
    3 * least(ceil(4 * remaining_years), 8) as remaining_months,
    internal.mean(discount_margin_bp) as discount_margin_bp,
    internal.mean(excess_spread_bp) as excess_spread_bp,
    count(*) as security_count
from frn_spreads
where not is_near_maturity and discount_margin_bp is not null and date between $first_day and $last_day
group by date, remaining_months
