select
    date,
    cusip,
    richness_bp
from richness
where date between $first_day and $last_day and caveat is null
