select
    cusip,
    label,
    maturity_date
from securities
where lower(label) = $label
order by maturity_date, cusip
