-- TIPS with a sound price and a coupon, with their terms.
create or replace macro internal.priced_tips(first_day, last_day) as table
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
        tips_analytics.remaining_years,
        tips_analytics.real_yield_pct,
        tips_analytics.seasonally_adjusted_real_yield_pct
    from prices
    inner join tips_analytics on prices.date = tips_analytics.date and prices.cusip = tips_analytics.cusip
    inner join securities on prices.cusip = securities.cusip
    where
        securities.coupon_pct > 0
        and prices.date between first_day and last_day  -- noqa: references.qualification
        and tips_analytics.date between first_day and last_day  -- noqa: references.qualification
