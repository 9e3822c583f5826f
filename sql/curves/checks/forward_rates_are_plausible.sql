-- table: discount_curves
-- blocking: no
-- Forward rates lie between -3% and 25%. If not, look at that day's quotes.

select
    date,
    curve
from discount_curves
where date between $first_day and $last_day and forward_rate_pct not between -3 and 25
group by date, curve
