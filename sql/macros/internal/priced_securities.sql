-- Securities with a sound price, with their terms and yield.
create or replace macro internal.priced_securities(first_day, last_day) as table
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
        bond_analytics.dirty_price,
        bond_analytics.remaining_years,
        bond_analytics.yield_pct
    from prices
    inner join bond_analytics on prices.date = bond_analytics.date and prices.cusip = bond_analytics.cusip
    inner join securities on prices.cusip = securities.cusip
    -- Both sides are limited, or DuckDB may scan all of one.
    where
        prices.date between first_day and last_day  -- noqa: references.qualification
        and bond_analytics.date between first_day and last_day  -- noqa: references.qualification
