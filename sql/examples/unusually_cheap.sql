-- The ten securities whose richness is furthest below its own last three months.

select
    date,
    cusip,
    maturity_date,
    round(richness_bp, 1) as richness_bp,
    round(richness_z_score, 2) as z_score,
    label
from security_days
where
    date = (
        select max(measured.date) from richness as measured
        where measured.date <= (select latest_day.date from latest_day)
    ) and richness_z_score is not null
order by richness_z_score
limit 10
