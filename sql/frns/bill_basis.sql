-- The realised stand-in for a bill basis swap, which has no public quotes.

with swaps as (
    select
        date,
        max(discount_factor) filter (where tenor_years = 0.25) as discount,
        max(forward_rate_pct) filter (where tenor_years = 0.25) / 100 as last_rate,
        -12 * ln(max(discount_factor) filter (where tenor_years < 0.1)) as first_rate
    from discount_curves
    where curve = 'riskfree' and tenor_years <= 0.25 and date between $first_day::date - 365 and $last_day
    group by date
),

-- Swaps and new bills both start about three days on, which was worth 3 bp while rates rose in 2022.
spot as (
    select
        swaps.date,
        4e4 * 360 / 365 * (exp(3 / 365 * (swaps.last_rate - swaps.first_rate)) / swaps.discount - 1)
        - 100 * fixings.index_pct as spot_basis_bp
    from swaps
    asof inner join frn_index_fixings as fixings on swaps.date > fixings.auction_date
    where swaps.discount is not null and swaps.date - fixings.auction_date <= 11
)

select
    date,
    spot_basis_bp,
    count(*) over last_year as day_count,
    if(day_count >= 10, avg(spot_basis_bp::decimal(18, 9)) over last_year, null) as realised_basis_bp
from spot
window last_year as (order by date range interval 364 day preceding)
qualify date >= $first_day
