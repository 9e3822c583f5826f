create or replace view regression_variables as
-- A loaded series hides a measure of the same name.
select
    date,
    series as name,
    value
from series
union all
select
    date,
    name,
    value
from internal.measures
where name not in (select series.series from series)
