select
    cusip,
    maturity_date
from securities
where security_type = 'frn'
