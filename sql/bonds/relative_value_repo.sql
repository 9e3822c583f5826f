select
    date,
    rate_pct
from internal.general_repo($first_day, $last_day)
