select
    security_type,
    issue_date,
    maturity_date,
    maturity_date - issue_date as days
from securities
where issue_date <= $last_day
order by issue_date, cusip
