-- The notes, bonds and TIPS of which least is left outside the Federal Reserve.

select
    cusip,
    label,
    round(float_usd / 1e9, 1) as float_billions,
    round(fed_share_pct, 1) as fed_share_pct
from latest_securities
where security_type in ('note', 'bond', 'tips') and float_usd is not null
order by float_usd, cusip
limit 15
