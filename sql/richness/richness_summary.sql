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
),

buckets as (
    select
        sized.date,
        sized.maturity_bucket,
        internal.mean(richness_bp) as richness_bp,
        internal.mean(credit_adjusted_richness_bp) as credit_adjusted_richness_bp,
        internal.mean(price_premium) as price_premium,
        internal.mean(credit_adjusted_price_premium) as credit_adjusted_price_premium,
        median(richness_bp) as median_richness_bp,
        median(credit_adjusted_richness_bp) as median_credit_adjusted_richness_bp,
        100 * avg((sized.price_premium < 0)::integer) as cheap_share_pct,
        sum((sized.price_premium / 100 * sized.outstanding_usd)::bigint)::double as premium_usd,
        sum((sized.credit_adjusted_price_premium / 100 * sized.outstanding_usd)::bigint)::double
            as credit_adjusted_premium_usd,
        sum(outstanding_usd::bigint)::double as outstanding_usd,
        100 * count(sized.outstanding_usd) / count(*) as coverage_pct,
        count(*) as security_count
    from sized
    group by sized.date, sized.maturity_bucket
),

known as (
    select
        days.date,
        internal.maturity_bucket(securities.security_type, securities.maturity_date, days.date) as bucket,
        count(*) as bucket_count
    from (select distinct buckets.date from buckets) as days  -- noqa: structure.subquery
    inner join securities
        on
            days.date >= coalesce(securities.issue_date, securities.first_seen_date)
            and days.date + interval 1 month <= securities.maturity_date
    where
        securities.security_type in ('bill', 'note', 'bond')
        and securities.is_callable is not true
        and securities.maturity_date >= $first_day
    group by days.date, bucket
),

judged as (
    select
        buckets.*,
        greatest(known.bucket_count, buckets.security_count) as bucket_count,
        buckets.security_count >= 0.8 * greatest(known.bucket_count, buckets.security_count) as is_covered
    from buckets
    left join known on buckets.date = known.date and buckets.maturity_bucket = known.bucket
)

select
    * exclude (is_covered) replace (
        if(is_covered, richness_bp, null) as richness_bp,
        if(is_covered, credit_adjusted_richness_bp, null) as credit_adjusted_richness_bp,
        if(is_covered, price_premium, null) as price_premium,
        if(is_covered, credit_adjusted_price_premium, null) as credit_adjusted_price_premium,
        if(is_covered, median_richness_bp, null) as median_richness_bp,
        if(is_covered, median_credit_adjusted_richness_bp, null) as median_credit_adjusted_richness_bp
    ),
    maturity_bucket as subject,
    if(is_covered, null, 'no mean or median: under 80% of the bucket is priced and reached by the curve')
        as partial_gap
from judged
