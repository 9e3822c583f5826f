-- The realised stand-in for a bill basis swap, which has no public quotes.

with swaps as (
    select
        quarters.date,
        quarters.discount_factor,
        (quarters.forward_rate_pct - today.forward_rate_pct) / 100 as rise
    from discount_curves as quarters
    inner join internal.riskfree_nodes as today on quarters.date = today.date and today.years = 0
    where
        quarters.curve = 'riskfree'
        and quarters.tenor_years = 0.25
        and quarters.date between $first_day::date - 375 and $last_day
),

-- Both rates are of the auction's day, since an index that is days old turns a trend in rates into a basis.
-- The swap starts two days on, which was worth 2 bp while rates rose in 2022.
auction_days as (
    select
        swaps.date,
        4e4 * 360 / 365 * (exp(2 / 365 * swaps.rise) / swaps.discount_factor - 1)
        - 100 * fixings.index_pct as spot_basis_bp
    from swaps
    inner join frn_index_fixings as fixings on swaps.date = fixings.auction_date
),

spot as (
    select
        swaps.date,
        auction_days.spot_basis_bp
    from swaps
    asof inner join auction_days on swaps.date >= auction_days.date
    where swaps.date - auction_days.date <= 11
)

select
    date,
    spot_basis_bp,
    count(*) over last_year as day_count,
    if(day_count >= 10, avg(spot_basis_bp::decimal(18, 9)) over last_year, null) as realised_basis_bp
from spot
window last_year as (order by date range interval 364 day preceding)
qualify date >= $first_day
