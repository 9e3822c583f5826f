-- The realised stand-in for a bill basis swap, which has no public quotes.

with rates as (
    select
        date,
        curve,
        4e4 * 360 / 365 * (1 / discount_factor - 1) as rate_bp
    from discount_curves
    where tenor_years = 0.25 and date between $first_day::date - 365 and $last_day
),

spot as (
    select
        swaps.date,
        swaps.rate_bp - bills.rate_bp as spot_basis_bp
    from rates as swaps
    inner join rates as bills on swaps.date = bills.date
    where swaps.curve = 'riskfree' and bills.curve = 'treasury_par'
)

select
    date,
    spot_basis_bp,
    count(*) over last_year as day_count,
    if(day_count >= 10, avg(spot_basis_bp::decimal(18, 9)) over last_year, null) as realised_basis_bp
from spot
window last_year as (order by date range interval 364 day preceding)
qualify date >= $first_day
