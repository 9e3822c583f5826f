select
    prices.date,
    prices.cusip,
    prices.clean_price,
    prices.settlement_date,
    securities.maturity_date,
    (securities.maturity_date - prices.date) / 365 as remaining_years,
    prices.cusip as subject,
    case
        when securities.maturity_date is null then 'its maturity is unknown; load its auction'
        when securities.maturity_date <= prices.settlement_date then 'it has matured by settlement'
        when
            prices.settlement_date < securities.issue_date
            then 'a when-issued price, which settles on the issue date'
        when abs(prices.clean_price - 100) > 3 then 'set aside, an odd price: an FRN stays near par'
    end as gap
from prices
inner join securities on prices.cusip = securities.cusip
where securities.security_type = 'frn' and prices.date between $first_day and $last_day
order by prices.date, prices.cusip
