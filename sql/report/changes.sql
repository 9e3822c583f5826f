-- Each headline measure on the report's day and the market day before it.
-- On a carried riskfree curve a change would only be the other market's move.
with quoted as (
    select date from curve_nodes
    where curve = 'riskfree' and years = 0 and not ends_with(source, '_carried')
),

levels as (
    select
        1 as place,
        tenor_years as rank,
        tenor || ' par yield' as measure,
        date,
        par_yield_pct as level,
        true as is_pct
    from par_yields
    where tenor in ('3M', '2Y', '10Y', '30Y')
    union all
    select
        2 as place,
        0 as rank,
        '10Y riskfree zero rate' as measure,
        date,
        zero_rate_pct as level,
        true as is_pct
    from discount_curves
    where curve = 'riskfree' and tenor_years = 10 and date in (select quoted.date from quoted)
    union all
    select
        3 as place,
        try_cast(split_part(maturity_bucket, '-', 1) as integer) as rank,
        'Richness, ' || maturity_bucket as measure,
        date,
        richness_bp as level,
        false as is_pct
    from richness_summary
    where maturity_bucket in ('bills', '1-5y', '20-30y') and date in (select quoted.date from quoted)
    union all
    select
        4 as place,
        0 as rank,
        'Newest FRN, excess spread' as measure,
        date,
        excess_spread_bp as level,
        false as is_pct
    from frn_term_structure
    where remaining_months = 24
    union all
    select
        5 as place,
        0 as rank,
        '10Y convenience yield' as measure,
        date,
        convenience_yield_bp as level,
        false as is_pct
    from convenience_yields
    where tenor_years = 10
)

select
    measure,
    is_pct,
    max(date) as last_date,
    any_value(level) filter (where date = $date) as level_now,
    (level_now - any_value(level) filter (where date = $previous_date)) * if(is_pct, 100, 1) as change_bp
from levels
where level is not null and date <= $date
group by place, rank, measure, is_pct
order by place asc, rank asc nulls first
