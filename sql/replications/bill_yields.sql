select
    maturity_date,
    yield_pct
from internal.priced_securities($first_day, $last_day)
where security_type = 'bill'
order by maturity_date, cusip
