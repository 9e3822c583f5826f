select
    * exclude (untimely),
    (maturity_date - date) / 365 as remaining_years,
    cusip as subject,
    case
        when maturity_date is null then 'its maturity is unknown; load its auction'
        when untimely is not null then untimely
        when abs(clean_price - 100) > 3 then 'set aside, an odd price: an FRN stays near par'
    end as gap
from internal.price_terms($first_day, $last_day)
where security_type = 'frn'
order by date, cusip
