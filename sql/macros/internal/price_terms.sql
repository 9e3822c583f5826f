-- Each price with its security's terms. `untimely` says why it has no yield, if its settlement is the cause.
create or replace macro internal.price_terms(first_day, last_day) as table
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
        securities.is_callable,
        case
            when securities.maturity_date <= prices.settlement_date then 'it has matured by settlement'
            when prices.settlement_date < securities.issue_date
                then 'a when-issued price, which settles on the issue date'
        end as untimely
    from prices
    inner join securities on prices.cusip = securities.cusip
    where prices.date between first_day and last_day  -- noqa: references.qualification
