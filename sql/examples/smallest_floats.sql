-- The notes, bonds and TIPS of which least is left outside the Federal Reserve.
-- date: none
-- needs: prices, amounts outstanding and the feed fed_holdings, which tsydb run downloads

select
    cusip,
    label,
    round(float_usd / 1e9, 1) as float_billions,
    round(fed_share_pct, 1) as fed_share_pct
from security_days
where
    security_type in ('note', 'bond', 'tips') and float_usd is not null
    and date = coalesce($date::date, (select latest_day.date from latest_day))
order by float_usd, cusip
limit 15
