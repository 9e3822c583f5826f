select
    date,
    remaining_years as tenor_years,
    yield_pct as rate_pct
from internal.priced_securities($first_day, $last_day)
where security_type = 'bill'
qualify count(*) over (partition by date) >= 10
order by date, remaining_years, cusip
