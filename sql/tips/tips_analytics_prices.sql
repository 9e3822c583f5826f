select
    terms.* exclude (terms.untimely),
    (terms.maturity_date - terms.date) / 365 as remaining_years,
    reference_cpi.reference_cpi,
    tips_terms.base_cpi,
    terms.cusip as subject,
    case
        when terms.coupon_pct is null or terms.maturity_date is null
            then 'its coupon or maturity is unknown; load its auction, or add them to the price file'
        else terms.untimely
    end as gap
from internal.price_terms($first_day, $last_day) as terms
left join tips_terms on terms.cusip = tips_terms.cusip
left join reference_cpi on terms.settlement_date = reference_cpi.date
where terms.security_type = 'tips'
order by terms.date, terms.maturity_date, terms.cusip
