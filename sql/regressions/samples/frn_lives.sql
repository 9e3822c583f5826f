select
    first_date as date,
    0 as entity,
    frn_return_pct,
    bill_return_pct,
    excess_return_pct,
    excess_spread_bp
from frn_returns
where is_complete
order by first_date, cusip
