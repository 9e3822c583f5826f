-- Fleckenstein and Longstaff's table 5.

with ranges as (
    select
        unnest([3, 4, 5, 6, 9, 12, 15, 18, 21, 3]) as from_months,
        unnest([4, 5, 6, 9, 12, 15, 18, 21, 24, 24]) as to_months
),

premia as (
    select
        frn_stability_premia.benchmark,
        frn_stability_premia.premium_bp,
        -- Three calendar months can be a day short of a quarter of a year, and whole years a day over.
        least(
            greatest(12 * (securities.maturity_date - frn_stability_premia.date) / 365, 3.01),
            if(frn_stability_premia.benchmark = 'bills', 12, 24)
        ) as months
    from frn_stability_premia
    inner join securities on frn_stability_premia.cusip = securities.cusip
    where frn_stability_premia.date between $first_day and $last_day
)

select
    premia.benchmark,
    ranges.from_months,
    ranges.to_months,
    internal.mean(premia.premium_bp) as mean_bp,
    internal.deviation(premia.premium_bp) as deviation_bp,
    min(premia.premium_bp) as lowest_bp,
    max(premia.premium_bp) as highest_bp,
    100 * avg((premia.premium_bp > 0)::integer) as positive_share_pct,
    count(*) as day_count
from premia
inner join ranges on premia.months > ranges.from_months and premia.months <= ranges.to_months
group by premia.benchmark, ranges.from_months, ranges.to_months
