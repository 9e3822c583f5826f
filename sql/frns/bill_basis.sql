-- The realised stand-in for a bill basis swap, which has no public quotes.

with spot as (
    select
        swaps.date,
        4e4 * 360 / 365 * (1 / swaps.discount_factor - 1) - 100 * fixings.index_pct as spot_basis_bp
    from discount_curves as swaps
    asof inner join frn_index_fixings as fixings on swaps.date > fixings.auction_date
    where
        swaps.curve = 'riskfree'
        and swaps.tenor_years = 0.25
        and swaps.date - fixings.auction_date <= 11
        and swaps.date between $first_day::date - 365 and $last_day
)

select
    date,
    spot_basis_bp,
    count(*) over last_year as day_count,
    if(day_count >= 10, avg(spot_basis_bp::decimal(18, 9)) over last_year, null) as realised_basis_bp
from spot
window last_year as (order by date range interval 364 day preceding)
qualify date >= $first_day
