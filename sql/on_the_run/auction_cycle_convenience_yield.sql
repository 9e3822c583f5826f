select
    convenience_yields.tenor_years,
    calendar.market_day_number,
    convenience_yields.convenience_yield_bp as value_bp
from convenience_yields
inner join calendar on convenience_yields.date = calendar.date
where
    calendar.is_market_day
    and convenience_yields.convenience_yield_bp is not null
    and convenience_yields.date between $first_day and $last_day
