-- The paper's figure 7.

select
    tenor_years,
    age_months,
    sum(total_bp::decimal(18, 9)) / sum(known_count) as richness_bp,
    sum(adjusted_total_bp::decimal(18, 9)) / sum(adjusted_count) as credit_adjusted_richness_bp,
    count(*) as security_count,
    sum(observation_count) as observation_count
from internal.note_ages
group by tenor_years, age_months
