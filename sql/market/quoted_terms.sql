-- The terms in each year's price files, so that a new day does not read all prices again.

select
    date_trunc('year', date)::date as year_start,
    cusip,
    max(date) as last_date,
    arg_max(load_id, dayofyear(date) * 4294967296 + load_id) as load_id,
    min(date) as first_date,
    precedence < 2 as is_published,
    bool_or(call_date is not null) as is_callable,
    security_type,
    coupon_pct,
    maturity_date,
    strip_type,
    min(dated_date) as dated_date
from raw.prices
where
    date between $first_day and $last_day::date + 365
    and year_start between $first_day and $last_day
    and prices.load_id in (
        select loads.load_id from meta.loads as loads
        where loads.withdrawn_at is null
    )
group by year_start, cusip, is_published, security_type, coupon_pct, maturity_date, strip_type
