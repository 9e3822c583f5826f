-- What is left out by design is no news.
select
    concat(
        gaps.table_name,
        ' (' || first(gaps.subject || coalesce(', ' || securities.label, '') order by gaps.subject)
        || if(count(*) > 1, ' and others)', ')'),
        ': ',
        gaps.reason
    ) as line
from meta.gaps
left join securities on gaps.subject = securities.cusip
where
    gaps.date = (select latest_day.date from latest_day)
    and gaps.table_name not in ('auctions', 'securities')
    and not regexp_matches(gaps.reason, 'kept out|no fixed yield|has matured')
group by gaps.table_name, gaps.reason
order by line
