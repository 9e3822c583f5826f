select
    security_type,
    issue_date,
    maturity_date,
    maturity_date - issue_date as days
from securities
where issue_date is not null
order by issue_date, cusip
