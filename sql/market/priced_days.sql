-- Plain enough to run in PostgreSQL too.
create or replace view priced_days as
with days as (
    select
        prices.date,
        count(*) filter (where securities.security_type is distinct from 'strip')::integer as security_count
    from prices
    inner join securities on prices.cusip = securities.cusip
    group by prices.date
)

select
    date,
    security_count,
    2 * security_count >= max(security_count) over (order by date rows 250 preceding) as is_broad
from days
