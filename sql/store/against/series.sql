-- the published series of that name

select
    given.date,
    given.series as subject,
    given.value as given,
    known.value as known,
    abs(given.value - known.value) > 0.25 * greatest(abs(given.value), abs(known.value)) as disagrees
from given
inner join raw.series as known on given.date = known.date and given.series = known.series
where
    given.precedence > known.precedence and known.load_id in (select unnest($held::integer[]))
qualify row_number() over (partition by given.date, given.series order by known.load_id desc) = 1
