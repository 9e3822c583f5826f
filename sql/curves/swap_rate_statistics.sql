-- Treasury Richness, table 2. The rates are read off the curve, so that fed funds swaps count as they do there.

with rates as (
    select
        tenor_years,
        100 * 360 / 365 * (1 - discount_factor) / if(
            tenor_years < 1,
            tenor_years * discount_factor,
            sum(if(tenor_years < 1, 0, discount_factor)) over (partition by date order by tenor_years)
        ) as rate_pct
    from discount_curves
    where
        curve = 'riskfree'
        and (tenor_years <= 0.5 or tenor_years % 1 = 0)
        and date between $first_day and $last_day
    -- A curve that starts after a swap's first payment cannot price it.
    qualify tenor_years < 1 or bool_or(tenor_years = 1) over (partition by date)
)

select
    if(tenor_years < 1, (12 * tenor_years)::integer || 'M', tenor_years::integer || 'Y') as tenor,
    tenor_years,
    internal.mean(rate_pct) as mean_pct,
    internal.deviation(rate_pct) as deviation_pct,
    min(rate_pct) as lowest_pct,
    quantile_cont(rate_pct, 0.25) as q1_pct,
    median(rate_pct) as median_pct,
    quantile_cont(rate_pct, 0.75) as q3_pct,
    max(rate_pct) as highest_pct,
    count(*) as day_count
from rates
where tenor_years <= 3 or tenor_years in (5, 7, 10, 15, 20, 30)
group by tenor_years
