-- The premium in dollars, and how much of the market that covers.

with buckets as (
    select
        *,
        round(cheap_share_pct * security_count / 100) as cheap_count,
        round(coverage_pct * security_count / 100) as covered_count,
        maturity_bucket != 'bills' as has_coupons
    from richness_summary
    where date between $first_day and $last_day
),

days as (
    select
        date,
        100
        * sum(if(has_coupons, cheap_count, null))
        / sum(if(has_coupons, security_count, null)) as cheap_share_pct,
        sum(premium_usd) as premium_usd,
        sum(credit_adjusted_premium_usd) as credit_adjusted_premium_usd,
        sum(outstanding_usd) as outstanding_usd,
        100 * sum(covered_count) / sum(security_count) as coverage_pct,
        sum(security_count)::integer as security_count
    from buckets
    group by date
),

statements as (
    select
        date,
        sum(outstanding_usd::bigint) as stated_usd
    from debt_totals
    where debt_type = 'marketable' and debt_class in ('bills', 'notes', 'bonds')
    group by date
    having count(*) = 3
)

select
    days.*,
    if(days.date - statements.date <= 62, statements.stated_usd::double, null) as market_usd,
    100 * days.outstanding_usd / market_usd as debt_coverage_pct,
    case
        when least(debt_coverage_pct, days.coverage_pct) < 95 then 'its dollars cover under 95% of the debt'
        when market_usd is null then 'no debt statement shows how much of the debt its dollars cover'
    end as caveat
from days
asof left join statements on days.date >= statements.date
