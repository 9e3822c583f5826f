select
    date,
    series,
    value
from series
where regexp_full_match(series, 'sveny\d\d|sven_(beta[0-3]|tau[12])') and date between $first_day and $last_day
