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
    case when securities.security_type in ('tips', 'frn') then securities.security_type else prices.cusip end
        as subject,
    case
        when securities.security_type = 'tips' then 'TIPS are kept out of nominal measures'
        when securities.security_type = 'frn' then 'FRNs have no fixed yield'
        when list_contains($other_issuers::varchar[], prices.cusip) then 'floater_pairs are kept out'
        when securities.is_callable then 'callable bonds are kept out of every measure'
        when
            securities.security_type is null
            or securities.coupon_pct is null
            or securities.maturity_date is null
            then
                'its type, coupon or maturity is unknown; load its auction, or add them to the price file'
        when securities.maturity_date <= prices.settlement_date then 'it has matured by settlement'
        when
            prices.settlement_date < securities.issue_date
            then 'a when-issued price, which settles on the issue date'
    end as gap
from prices
inner join securities on prices.cusip = securities.cusip
where prices.date between $first_day and $last_day
order by prices.date, securities.security_type = 'strip', securities.maturity_date, prices.cusip
