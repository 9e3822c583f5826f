-- The latest buybacks, and how much cheaper the issues bought were than the eligible ones left.

select
    operation_date,
    security_type,
    maturity_bucket,
    round(offered_usd / 1e9, 2) as offered_billions,
    round(accepted_usd / 1e9, 2) as bought_billions,
    round(difference_bp, 2) as cheaper_bp
from buyback_operations
where accepted_usd is not null
order by operation_date desc, start_time desc
limit 12
