-- One value a month, whichever day of it a file gives.
select
    date_trunc('month', date)::date as month,
    arg_min(value, date) as cpi
from series
where series = 'cpiaucns' and value > 0 and date <= $last_day
group by all
order by month
