-- Each measure of a day among the security's own of the last year. A percentile needs 20 sound days.
with days as (
    select
        date,
        caveat is null as is_sound,
        unnest([
            'Yield, %', 'Richness, bp', 'Residual, bp', 'Excess spread, bp', 'Real yield, %', 'Breakeven, %'
        ]) as measure,
        unnest([1, 2, 3, 4, 5, 6]) as place,
        unnest([yield_pct, richness_bp, residual_bp, excess_spread_bp, real_yield_pct, breakeven_pct]) as value
    from security_days
    where cusip = $cusip and date between $date::date - 365 and $date::date
),

known as (
    select
        *,
        any_value(value) filter (where date = $date::date) over (partition by measure) as today,
        bool_and(is_sound) over (partition by measure) as is_scored
    from days
    where value is not null and (is_sound or date = $date::date)
)

select
    measure,
    round(today, 2) as now,
    round(min(value), 2) as low,
    round(avg(value), 2) as mean,
    round(max(value), 2) as high,
    if(count(*) < 20 or not is_scored, null, round(100 * avg((value < today)::integer))) as percentile,
    count(*) as days
from known
where today is not null
group by measure, place, today, is_scored
order by place
