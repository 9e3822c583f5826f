-- NULL where no day from the 25th on is priced.
select
    12 * year(date) + month(date) as month,
    maturity_bucket,
    arg_max(richness_bp, date) filter (where day(date) >= 25) as richness_bp,
    arg_max(credit_adjusted_richness_bp, date) filter (where day(date) >= 25) as credit_adjusted_richness_bp
from richness_summary
where date between $first_day and $last_day
group by month, maturity_bucket
