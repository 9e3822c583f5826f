-- The latest buybacks, and how much cheaper the issues bought were than the eligible ones left.
-- start: none
-- end: none
-- needs: the feed buybacks, which tsydb run downloads

select
    operation_date,
    security_type,
    maturity_bucket,
    round(offered_usd / 1e9, 2) as offered_billions,
    round(accepted_usd / 1e9, 2) as bought_billions,
    round(difference_bp, 2) as cheaper_bp
from buyback_operations
where
    accepted_usd is not null
    and operation_date between coalesce($start::date, '-infinity') and coalesce($end::date, 'infinity')
order by operation_date desc, start_time desc
limit if($start::date is null, 12, null)
