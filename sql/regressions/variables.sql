-- A loaded series comes last, and so hides a measure of the same name.
select
    false as is_series,
    name,
    list(date) as dates,
    list(value) as observations
from internal.study_measures
where name in (select unnest($names::varchar[])) and date <= $last_day
group by name
union all
select
    true as is_series,
    series as name,
    list(date) as dates,
    list(value) as observations
from series
where series in (select unnest($names::varchar[])) and date <= $last_day
group by series
order by is_series
