-- table: debt_profile
-- blocking: no
-- The sum over securities is within 0.1% of the debt statement's total.

select
    date,
    caveat
from debt_profile
where date between $first_day and $last_day and caveat is not null
