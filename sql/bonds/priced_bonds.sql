select
    *,
    internal.maturity_bucket(security_type, maturity_date, date) as maturity_bucket
from internal.priced_securities($first_day, $last_day)
where list_contains($types, security_type) and maturity_date >= date + to_months($months_left)
order by date, cusip
