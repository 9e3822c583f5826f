-- The best version of each price. Terminals repeat the last one on a holiday.

select
    quoted.*,
    null::varchar as subject,
    if(calendar.is_market_day, null, 'set aside, the bond market was closed') as gap
from raw.futures_prices_as_of('infinity') as quoted
inner join calendar on quoted.date = calendar.date
where quoted.date between $first_day and $last_day
