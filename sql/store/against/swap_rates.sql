-- the public swap rates, or where there are none, Treasury's par yields

with known as (
    select
        date,
        tenor,
        rate_pct,
        0.2 as tolerance_pct
    from raw.swap_rates
    where source = 'eris' and load_id in (select unnest($held::integer[]))
    union all
    select
        date,
        tenor,
        rate_pct,
        0.2 as tolerance_pct
    from raw.swap_trades
    where
        action = 'trade'
        and date in (select given.date from given)
        and load_id in (select unnest($held::integer[]))
    union all
    -- No dollar swap has been this far from Treasuries for long.
    select
        date,
        tenor,
        par_yield_pct as rate_pct,
        1.5 as tolerance_pct
    from raw.par_yields
    where load_id in (select unnest($held::integer[]))
    qualify row_number() over (partition by date, tenor order by load_id desc) = 1
)

select
    given.date,
    given.tenor as subject,
    given.rate_pct as given,
    median(known.rate_pct) as known,
    abs(given.rate_pct - median(known.rate_pct)) > known.tolerance_pct + if(given.rate_index = 'libor_3m', 1, 0)
        as disagrees
from given
inner join known on given.date = known.date and given.tenor = known.tenor
where given.source = 'user' and given.rate_index in ('sofr', 'fed_funds', 'libor_3m')
group by given.date, given.rate_index, given.tenor, given.rate_pct, known.tolerance_pct
qualify known.tolerance_pct = min(known.tolerance_pct) over (partition by given.date, given.tenor)
