select cusip
from securities
where security_type = 'frn' and maturity_date >= $first_day and dated_date <= $last_day
