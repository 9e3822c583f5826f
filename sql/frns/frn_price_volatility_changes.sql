select
    12 * remaining_years as months,
    frn_price_change as frn,
    bill_price_change as bill,
    note_price_change as note
from frn_daily_returns
where
    frn_price_change + note_price_change is not null
    and (bill_price_change is not null or remaining_years > 1)
    and date between $first_day and $last_day
