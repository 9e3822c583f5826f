-- the par yields that are loaded

select
    given.date,
    given.tenor as subject,
    given.par_yield_pct as given,
    known.par_yield_pct as known,
    abs(given.par_yield_pct - known.par_yield_pct) > 0.15 as disagrees
from given
inner join raw.par_yields as known on given.date = known.date and given.tenor = known.tenor
where
    known.load_id in (select unnest($held::integer[]))
qualify row_number() over (partition by given.date, given.tenor order by known.load_id desc) = 1
