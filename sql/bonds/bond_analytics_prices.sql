select
    * exclude (is_callable, untimely),
    (maturity_date - date) / 365 as remaining_years,
    if(security_type in ('tips', 'frn'), security_type, cusip) as subject,
    case
        when security_type = 'tips' then 'TIPS are kept out of nominal measures'
        when security_type = 'frn' then 'FRNs have no fixed yield'
        when list_contains($other_issuers::varchar[], cusip) then 'floater_pairs are kept out'
        when is_callable then 'callable bonds are kept out of every measure'
        when security_type is null or coupon_pct is null or maturity_date is null
            then 'its type, coupon or maturity is unknown; load its auction, or add them to the price file'
        else untimely
    end as gap
from internal.price_terms($first_day, $last_day)
order by date, security_type = 'strip', maturity_date, cusip
