-- Securities with a sound price, with their terms and yield.
create or replace macro internal.priced_securities(first_day, last_day) as table
    select
        terms.* exclude (terms.is_callable, terms.untimely),
        bond_analytics.dirty_price,
        bond_analytics.remaining_years,
        bond_analytics.yield_pct
    from internal.price_terms(first_day, last_day) as terms  -- noqa: references.qualification
    inner join bond_analytics on terms.date = bond_analytics.date and terms.cusip = bond_analytics.cusip
    -- Both sides are limited, or DuckDB may scan all of one.
    where bond_analytics.date between first_day and last_day  -- noqa: references.qualification
