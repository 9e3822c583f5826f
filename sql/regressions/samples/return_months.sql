-- Notes and bonds with a year or more left: each month's return, and how cheap they were before it began.
select
    date,
    cusip as entity,
    return_bp,
    return_over_peers_bp,
    residual_over_peers_bp,
    richness_over_peers_bp,
    modified_duration,
    remaining_years
from internal.return_months
where date <= $last_day
order by entity, date
