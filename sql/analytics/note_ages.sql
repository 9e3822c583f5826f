-- Each year's sums by age, so that a day's run need not scan all richness.

with notes as (
    select
        cusip,
        issue_date,
        round((maturity_date - issue_date) / 365.25) as tenor_years
    from securities
    where security_type = 'note' and tenor_years in (5, 10)
)

select
    date_trunc('year', richness.date)::date as year_start,
    richness.cusip,
    floor((richness.date - notes.issue_date) / 30.4375) as age_months,
    notes.tenor_years,
    sum(richness.richness_bp::decimal(18, 9)) as total_bp,
    sum(richness.credit_adjusted_richness_bp::decimal(18, 9)) as adjusted_total_bp,
    count(richness.richness_bp) as known_count,
    count(richness.credit_adjusted_richness_bp) as adjusted_count,
    count(*) as observation_count
from richness
inner join notes on richness.cusip = notes.cusip
where
    richness.date >= notes.issue_date
    and richness.date between $first_day and $last_day::date + 365
    and year_start between $first_day and $last_day
group by year_start, richness.cusip, age_months, notes.tenor_years
