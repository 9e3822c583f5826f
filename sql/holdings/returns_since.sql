select
    held.cusip,
    earned.return_pct,
    opening.full_price as start_price,
    coalesce(earned.reason, earned.caveat) as doubt
from (select unnest($cusips::varchar[]) as cusip) as held
cross join period_return(held.cusip, $start::date, $date::date) as earned
left join security_returns as opening on held.cusip = opening.cusip and earned.start_date = opening.date
