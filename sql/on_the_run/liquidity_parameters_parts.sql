select
    yields.date,
    yields.liquidity_part_bp,
    bond_analytics.modified_duration
from convenience_yields as yields
inner join bond_analytics on yields.date = bond_analytics.date and yields.cusip = bond_analytics.cusip
where yields.liquidity_part_bp is not null and yields.date between $first_day and $last_day
qualify count(*) over (partition by yields.date) >= 3
order by yields.date, yields.tenor_years
