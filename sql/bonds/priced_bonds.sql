select
    *,
    case
        when security_type = 'bill' then 'bills'
        when maturity_date <= date + interval 1 year then '0-1y'
        when maturity_date <= date + interval 5 year then '1-5y'
        when maturity_date <= date + interval 10 year then '5-10y'
        when maturity_date <= date + interval 20 year then '10-20y'
        else '20-30y'
    end as maturity_bucket
from internal.priced_securities($first_day, $last_day)
where list_contains($types, security_type) and maturity_date >= date + to_months($months_left)
order by date, cusip
