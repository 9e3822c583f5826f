-- The terms that the loads in $held give each security. Auctions outrank price files.
with given as (
    select
        cusip,
        case
            when is_frn then 'frn' when is_tips then 'tips'
            when not is_tips or listed_type = 'bill' then listed_type
        end as security_type,
        if(listed_type = 'bill', 0, coupon_pct) as coupon_pct,
        maturity_date,
        null as strip_type,
        2 as rank
    from raw.auctions
    where load_id in (select unnest($held::integer[]))
    union
    select
        cusip,
        security_type,
        if(security_type = 'bill', 0, coupon_pct) as coupon_pct,
        maturity_date,
        strip_type,
        (source = 'fedinvest')::integer as rank
    from raw.prices
    where load_id in (select unnest($held::integer[]))
)

select
    cusip,
    arg_max(security_type, (rank, security_type)) as security_type,
    arg_max(coupon_pct, (rank, coupon_pct)) as coupon_pct,
    arg_max(maturity_date, (rank, maturity_date)) as maturity_date,
    max(strip_type) as strip_type
from given
group by cusip
order by cusip
