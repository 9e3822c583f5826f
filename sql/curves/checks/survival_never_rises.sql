-- table: credit_curves
-- blocking: yes
-- The chance of survival is at most 1 and does not rise with the tenor.

select
    date,
    tenor_years
from credit_curves
where date between $first_day and $last_day
qualify
    survival_probability > lag(survival_probability, 1, 1) over (partition by date order by tenor_years) + 1e-12
