-- Each headline measure on the report's day, and its change over a market day, a week and a month.
-- A change needs two sound days: on a carried riskfree curve, it would only be the other market's move.
with benchmarks as (
    select
        on_the_run.tenor_years as run_tenor_years,
        bond_analytics.*
    from on_the_run
    inner join bond_analytics
        on on_the_run.date = bond_analytics.date and on_the_run.cusip = bond_analytics.cusip
    where on_the_run.run_rank = 0
),

slopes as (
    select
        short.date,
        pairs.name,
        short.tenor_years as short_years,
        100 * (long.par_yield_pct - short.par_yield_pct) as slope_bp
    from (values ('3m10y', '3M', '10Y'), ('2s10s', '2Y', '10Y'), ('5s30s', '5Y', '30Y'))
        as pairs (name, near, far)
    inner join par_yields as short on pairs.near = short.tenor
    inner join par_yields as long on pairs.far = long.tenor and short.date = long.date
),

levels as (
    select
        'benchmarks' as subject,
        1 as place,
        run_tenor_years as rank,
        run_tenor_years || '-year' as measure,
        date,
        yield_pct as level,
        true as is_pct,
        caveat,
        cusip as issue
    from benchmarks
    union all by name
    select
        'spreads' as subject,
        2 as place,
        short_years as rank,
        name || ' slope, par yields' as measure,
        date,
        slope_bp as level
    from slopes
    union all by name
    select
        'spreads' as subject,
        3 as place,
        tenor_years as rank,
        tenor_years::integer || 'Y breakeven' as measure,
        date,
        breakeven_pct as level,
        true as is_pct,
        caveat
    from breakevens
    where tenor_years in (5, 10)
    union all by name
    select
        'spreads' as subject,
        3 as place,
        11 as rank,
        '5y5y breakeven' as measure,
        date,
        forward_breakeven_pct as level,
        true as is_pct,
        caveat
    from breakevens
    where tenor_years = 5
    union all by name
    select
        'spreads' as subject,
        4 as place,
        tenor_years as rank,
        tenor_years::integer || 'Y swap spread' as measure,
        date,
        swap_spread_bp as level,
        caveat
    from swap_spreads
    where tenor_years in (2, 5, 10, 30)
    union all by name
    select
        'others' as subject,
        5 as place,
        tenor_years as rank,
        tenor || ' par yield' as measure,
        date,
        par_yield_pct as level,
        true as is_pct
    from par_yields
    where tenor in ('3M', '2Y', '10Y', '30Y')
    union all by name
    select
        'others' as subject,
        6 as place,
        '10Y riskfree zero rate' as measure,
        date,
        zero_rate_pct as level,
        true as is_pct,
        caveat
    from discount_curves
    where curve = 'riskfree' and tenor_years = 10
    union all by name
    select
        'others' as subject,
        7 as place,
        try_cast(split_part(maturity_bucket, '-', 1) as integer) as rank,
        'Richness to swaps, ' || maturity_bucket as measure,
        date,
        richness_bp as level,
        caveat
    from richness_summary
    where maturity_bucket in ('bills', '1-5y', '20-30y')
    union all by name
    select
        'others' as subject,
        8 as place,
        'Newest FRN, excess spread' as measure,
        date,
        excess_spread_bp as level,
        caveat
    from frn_term_structure
    where remaining_months = 24
    union all by name
    select
        'others' as subject,
        9 as place,
        '10Y convenience yield' as measure,
        date,
        convenience_yield_bp as level,
        caveat
    from convenience_yields
    where tenor_years = 10
),

-- The last market day that is a day, a week and a month back.
earlier as (
    select
        spans.span,
        max(calendar.date) as date
    from (
        values (1, $date::date - 1), (2, $date::date - 7), (3, ($date::date - interval 1 month)::date)
    ) as spans (span, latest)
    inner join calendar on calendar.is_market_day and spans.latest >= calendar.date
    group by spans.span
),

-- Treasury's par yields move to a new issue on the day of its auction.
par_rolls as (
    select
        earlier.span,
        list(round((auctions.maturity_date - auctions.issue_date) / 365.25)::integer) as tenors
    from earlier
    inner join auctions on auctions.auction_date between earlier.date + 1 and $date::date
    where auctions.security_type in ('note', 'bond') and auctions.is_reopening is false
    group by earlier.span
),

measures as (
    select
        subject,
        place,
        rank,
        measure,
        is_pct,
        coalesce(max(date) filter (where caveat is null), max(date)) as last_date,
        any_value(caveat) filter (where date = $date) as caveat_now,
        any_value(level) filter (where date = $date) as level_now,
        any_value(issue) filter (where date = $date) as issue_now
    from levels
    where level is not null and date <= $date
    group by subject, place, rank, measure, is_pct
)

select
    measures.*,
    list(
        if(measures.caveat_now is null, if(measures.is_pct, 100, 1), null) * (measures.level_now - past.level)
        order by earlier.span
    ) as changes_bp,
    list(
        coalesce(
            past.issue != measures.issue_now,
            regexp_matches(measures.measure, 'par yield|swap spread')
            and list_has_any(
                par_rolls.tenors, regexp_extract_all(measures.measure, '(\d+)[Yys]', 1)::integer[]
            ),
            false
        )
        order by earlier.span
    ) as have_rolled
from measures
cross join earlier
left join par_rolls on earlier.span = par_rolls.span
left join levels as past on measures.measure = past.measure and earlier.date = past.date and past.caveat is null
group by all
order by measures.place asc, measures.rank asc nulls first
