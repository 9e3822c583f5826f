-- Each note's sums by month of age, so that a day's run need not scan all richness.

with notes as (
    select
        cusip,
        issue_date,
        round((maturity_date - issue_date) / 365.25) as tenor_years
    from securities
    where security_type = 'note' and tenor_years in (5, 10)
),

days as (
    select
        richness.*,
        notes.tenor_years,
        floor((richness.date - notes.issue_date) / 30.4375) as age_months,
        notes.issue_date + ceil(age_months * 30.4375)::integer as start_date
    from richness
    inner join notes on richness.cusip = notes.cusip
    where richness.date >= notes.issue_date and richness.date between $first_day and $last_day::date + 31
)

select
    start_date,
    cusip,
    age_months,
    tenor_years,
    sum(richness_bp::decimal(18, 9)) as total_bp,
    sum(credit_adjusted_richness_bp::decimal(18, 9)) as adjusted_total_bp,
    count(richness_bp) as known_count,
    count(credit_adjusted_richness_bp) as adjusted_count,
    count(*) as observation_count
from days
where start_date between $first_day and $last_day
group by start_date, cusip, age_months, tenor_years
