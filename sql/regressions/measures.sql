-- A view outside main must name that schema, or it fails in a file that is attached.
create or replace view internal.measures as
with shortest as (
    -- At yields under 6%, the shortest note in a basket is nearly always the cheapest to deliver.
    select arg_min(baskets.cusip, (securities.maturity_date, baskets.cusip)) as cusip
    from main.futures_baskets as baskets
    inner join main.securities on baskets.cusip = securities.cusip
    where baskets.contract = 'FV'
    group by baskets.delivery_month
),

measured as (
    select
        date,
        'par_yield_' || lower(tenor) as name,
        par_yield_pct as value
    from main.par_yields
    union all
    select
        date,
        rate_type as name,
        rate_pct as value
    from main.repo_rates
    union all
    select
        date,
        rate_index || '_swap_' || lower(tenor) as name,
        rate_pct as value
    from main.swap_rates
    where set_aside_reason is null
    union all
    select
        date,
        'cds_' || lower(tenor) as name,
        spread_bp as value
    from main.cds_spreads
    where set_aside_reason is null
    union all
    select
        date,
        curve
        || '_'
        || if(tenor_years < 1, (12 * tenor_years)::integer || 'm', tenor_years::integer || 'y') as name,
        zero_rate_pct as value
    from main.discount_curves
    where tenor_years in (0.25, 0.5, 1, 2, 5, 10, 30)
    union all
    select
        date,
        'debt_' || if(debt_class = 'total', debt_type, debt_class) as name,
        outstanding_usd as value
    from main.debt_totals
    where debt_type in ('marketable', 'total')
    union all
    select
        date,
        unnest(['richness_', 'credit_adjusted_richness_']) || replace(maturity_bucket, '-', '_') as name,
        unnest([richness_bp, credit_adjusted_richness_bp]) as value
    from main.richness_summary
    union all
    select
        date,
        'frn_premium_' || benchmark as name,
        premium_bp as value
    from main.frn_premium_indexes
    union all
    select
        date,
        unnest(['expected_rate_', 'term_premium_', 'as_known_term_premium_']) || tenor_years || 'y' as name,
        unnest([expected_rate_pct, term_premium_pct, as_known_term_premium_pct]) as value
    from main.term_premia
    union all
    select
        date,
        'convenience_yield_' || tenor_years || 'y' as name,
        convenience_yield_bp as value
    from main.convenience_yields
    union all
    select
        date,
        unnest(['new_5y_is_shortest_in_basket', 'old_5y_is_shortest_in_basket']) as name,
        unnest([cusip in (from shortest), old_cusip in (from shortest)])::double as value
    from main.convenience_yields
    where tenor_years = 5
)

select * from measured
where value is not null
