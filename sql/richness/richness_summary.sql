-- The paper's figure 3, and the premium in dollars.

with measured as (
    select * from richness
    where date between $first_day and $last_day
),

sized as (
    select
        measured.*,
        outstanding.outstanding_usd
    from measured
    asof left join outstanding on measured.cusip = outstanding.cusip and measured.date >= outstanding.date
)

select
    sized.date,
    sized.maturity_bucket,
    internal.mean(richness_bp) as richness_bp,
    internal.mean(credit_adjusted_richness_bp) as credit_adjusted_richness_bp,
    internal.mean(price_premium) as price_premium,
    internal.mean(credit_adjusted_price_premium) as credit_adjusted_price_premium,
    100 * avg((sized.price_premium < 0)::integer) as cheap_share_pct,
    sum((sized.price_premium / 100 * sized.outstanding_usd)::bigint)::double as premium_usd,
    sum((sized.credit_adjusted_price_premium / 100 * sized.outstanding_usd)::bigint)::double
        as credit_adjusted_premium_usd,
    sum(outstanding_usd::bigint)::double as outstanding_usd,
    100 * count(sized.outstanding_usd) / count(*) as coverage_pct,
    count(*) as security_count
from sized
group by sized.date, sized.maturity_bucket
