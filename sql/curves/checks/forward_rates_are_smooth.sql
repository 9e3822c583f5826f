-- table: discount_curves
-- blocking: no
-- From one to five years, no riskfree forward rate is 120 bp off the line between its neighbours.

with nodes as (
    select
        date,
        years,
        -- The mean forward rate since the node before.
        (zero_rate_pct * years - lag(zero_rate_pct * years) over by_years)
        / (years - lag(years) over by_years) as forward_pct
    from internal.riskfree_nodes
    where date between $first_day and $last_day
    window by_years as (partition by date order by years)
)

select
    date,
    round(years, 2) as years
from nodes
window by_years as (partition by date order by nodes.years)
qualify
    nodes.years between 1 and 5
    and abs(forward_pct - (lag(forward_pct) over by_years + lead(forward_pct) over by_years) / 2) > 1.2
