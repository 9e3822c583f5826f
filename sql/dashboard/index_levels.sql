-- title: Total return, the value of 100 invested at each index's start
-- x: date
-- y: level
-- series: index_name
-- Each index since its level last started at 100. The filter on years to maturity applies to its duration.

select
    date,
    index_name,
    modified_duration as maturity_years,
    level,
    caveat
from return_indexes
where index_name in ('treasury', '1-3y', '7-10y', '20y+', 'bills', 'tips')
qualify base_date = max(base_date) filter (where return_pct is not null) over (partition by index_name)
