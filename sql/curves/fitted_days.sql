with ranked as (
    select date from on_the_run
    where date between $first_day and $last_day
)

select
    date,
    if(date in (select ranked.date from ranked), 'off_the_run_prices', 'all_prices') as source
from prices
where date between $first_day and $last_day
group by date
