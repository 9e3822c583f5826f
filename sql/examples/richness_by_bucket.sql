-- Mean richness by maturity, on the last day that has it.

select
    date,
    maturity_bucket,
    count(*) as securities,
    round(avg(richness_bp), 1) as richness_bp,
    round(avg(credit_adjusted_richness_bp), 1) as credit_adjusted_richness_bp
from richness
where date = (
    select max(measured.date) from richness as measured
    where measured.date <= (select latest_day.date from latest_day)
)
group by date, maturity_bucket
order by try_cast(split_part(maturity_bucket, '-', 1) as integer) nulls first
