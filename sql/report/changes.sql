-- Each headline measure on the report's day and the market day before it.
-- A change needs two sound days: on a carried riskfree curve, it would only be the other market's move.
with levels as (
    select
        1 as place,
        tenor_years as rank,
        tenor || ' par yield' as measure,
        date,
        par_yield_pct as level,
        true as is_pct,
        null as caveat
    from par_yields
    where tenor in ('3M', '2Y', '10Y', '30Y')
    union all
    select
        2 as place,
        0 as rank,
        '10Y riskfree zero rate' as measure,
        date,
        zero_rate_pct as level,
        true as is_pct,
        caveat
    from discount_curves
    where curve = 'riskfree' and tenor_years = 10
    union all
    select
        3 as place,
        try_cast(split_part(maturity_bucket, '-', 1) as integer) as rank,
        'Richness, ' || maturity_bucket as measure,
        date,
        richness_bp as level,
        false as is_pct,
        caveat
    from richness_summary
    where maturity_bucket in ('bills', '1-5y', '20-30y')
    union all
    select
        4 as place,
        0 as rank,
        'Newest FRN, excess spread' as measure,
        date,
        excess_spread_bp as level,
        false as is_pct,
        caveat
    from frn_term_structure
    where remaining_months = 24
    union all
    select
        5 as place,
        0 as rank,
        '10Y convenience yield' as measure,
        date,
        convenience_yield_bp as level,
        false as is_pct,
        caveat
    from convenience_yields
    where tenor_years = 10
)

select
    measure,
    is_pct,
    coalesce(max(date) filter (where caveat is null), max(date)) as last_date,
    any_value(caveat) filter (where date = $date) as caveat_now,
    any_value(level) filter (where date = $date) as level_now,
    if(caveat_now is null, if(is_pct, 100, 1), null)
    * (level_now - any_value(level) filter (where date = $previous_date and caveat is null)) as change_bp
from levels
where level is not null and date <= $date
group by place, rank, measure, is_pct
order by place asc, rank asc nulls first
