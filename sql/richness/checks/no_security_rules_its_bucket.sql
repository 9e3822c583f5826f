-- table: richness_summary
-- blocking: no
-- No one security moves its bucket's mean by over 4 bp. Where one does, read the median.

select
    summary.date,
    summary.maturity_bucket,
    richness.cusip
from richness_summary as summary
inner join richness on summary.date = richness.date and summary.maturity_bucket = richness.maturity_bucket
where
    summary.date between $first_day and $last_day
    and richness.date between $first_day and $last_day
    and abs(richness.richness_bp - summary.richness_bp) > 4 * greatest(summary.security_count - 1, 1)
