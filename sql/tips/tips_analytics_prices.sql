select
    prices.date,
    prices.cusip,
    prices.clean_price,
    prices.settlement_date,
    securities.security_type,
    securities.coupon_pct,
    securities.dated_date,
    securities.first_coupon_date,
    securities.maturity_date,
    (securities.maturity_date - prices.date) / 365 as remaining_years,
    reference_cpi.reference_cpi,
    tips_terms.base_cpi,
    prices.cusip as subject,
    case
        when securities.coupon_pct is null or securities.maturity_date is null
            then 'its coupon or maturity is unknown; load its auction, or add them to the price file'
        when securities.maturity_date <= prices.settlement_date then 'it has matured by settlement'
        when prices.settlement_date < securities.issue_date
            then 'a when-issued price, which settles on the issue date'
    end as gap
from prices
inner join securities on prices.cusip = securities.cusip
left join tips_terms on prices.cusip = tips_terms.cusip
left join reference_cpi on prices.settlement_date = reference_cpi.date
where prices.date between $first_day and $last_day and securities.security_type = 'tips'
order by prices.date, securities.maturity_date, prices.cusip
