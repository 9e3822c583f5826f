-- Fleckenstein and Longstaff's table 3, and the terms of their total in dollars.

with issued as (
    select
        cusip,
        if(count(accepted_usd) = count(*) and not bool_and(is_reopening), sum(accepted_usd), null)
            as issued_usd
    from auctions
    where security_type = 'frn' and price is not null and auction_date <= $last_day
    group by cusip
)

select
    premia.cusip,
    premia.benchmark,
    internal.mean(premia.premium_bp) as mean_bp,
    internal.deviation(premia.premium_bp) as deviation_bp,
    min(premia.premium_bp) as lowest_bp,
    max(premia.premium_bp) as highest_bp,
    100 * avg((premia.premium_bp > 0)::integer) as positive_share_pct,
    count(*) as day_count,
    internal.mean(premia.price_premium) as price_premium,
    internal.mean(premia.price_premium) / 100 * any_value(issued.issued_usd) as premium_usd
from frn_stability_premia as premia
left join issued on premia.cusip = issued.cusip
where premia.date between $first_day and $last_day
group by premia.cusip, premia.benchmark
