-- Mean and median richness by maturity, on a date or else on the last day that has it.
-- date: none
-- needs: prices and swap quotes

select
    date,
    maturity_bucket,
    security_count as securities,
    round(richness_bp, 1) as richness_bp,
    round(credit_adjusted_richness_bp, 1) as credit_adjusted_richness_bp,
    round(median_richness_bp, 1) as median_richness_bp,
    caveat
from richness_summary
where
    date = coalesce($date::date, (
        select max(measured.date) from richness_summary as measured
        where measured.date <= (select latest_day.date from latest_day)
    ))
order by try_cast(split_part(maturity_bucket, '-', 1) as integer) nulls first
