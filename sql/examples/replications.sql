-- Do the five papers' main figures come out on the data that is loaded? The replications table has the rest.
-- needs: a run of this version

select
    paper,
    exhibit,
    statistic,
    published,
    round(reproduced, 3) as reproduced,
    unit,
    round(overlap_pct) as overlap_pct,
    verdict
from replications
where is_headline
order by position
