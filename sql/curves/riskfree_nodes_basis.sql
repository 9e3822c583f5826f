-- For each day of fed funds or LIBOR quotes, each tenor's basis as it was last seen.
with wanted as (
    select distinct
        swap_rates.date,
        tenors.tenor_years
    from swap_rates
    cross join (select distinct seen.tenor_years from internal.fed_funds_basis as seen) as tenors  -- noqa: ST05
    where
        swap_rates.rate_index in ('fed_funds', 'libor_3m')
        and swap_rates.date between $first_day and $last_day
)

select
    wanted.date,
    wanted.tenor_years,
    basis.rate_pct
from wanted
asof inner join internal.fed_funds_basis as basis
    on wanted.tenor_years = basis.tenor_years and wanted.date >= basis.date
