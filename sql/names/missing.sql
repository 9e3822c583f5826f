-- The commonest reasons for what is missing on a day, or else on the last priced day.
with named as (
    select table_name from data_dictionary
    where list_contains($words::varchar[], table_name)
    union
    -- The wide views have no gaps of their own, so their columns stand for the tables that they come from.
    select table_name from data_dictionary
    where
        list_contains($words::varchar[], column_name)
        and ends_with(column_name, '_bp')
        and list_has_any($words::varchar[], ['security_days', 'latest_securities'])
        and table_name in ('richness', 'curve_residuals', 'relative_value', 'frn_spreads')
)

select table_name || ': ' || reason as line
from meta.gaps
where
    table_name in (select named.table_name from named)
    and (date is null or date = coalesce($date::date, (select latest_day.date from latest_day)))
    and not regexp_matches(reason, 'kept out|no fixed yield')
group by table_name, reason
order by bool_or(subject is null) desc, count(*) desc, line asc
limit 3
