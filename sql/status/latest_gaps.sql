-- What is left out by design is no news.
select
    concat(
        table_name,
        ' (' || first(subject order by subject) || if(count(*) > 1, ' and others)', ')'),
        ': ',
        reason
    ) as line
from meta.gaps
where
    date = (select latest_day.date from latest_day)
    and table_name not in ('auctions', 'securities')
    and not regexp_matches(reason, 'kept out|no fixed yield|has matured')
group by table_name, reason
order by line
