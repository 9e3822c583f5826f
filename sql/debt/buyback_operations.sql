-- Each operation, and how cheap the securities bought were against those left.

with detailed as (
    select
        operation_date,
        start_time,
        sum(accepted_usd::hugeint) as accepted_usd
    from buybacks
    group by operation_date, start_time
)

select
    operations.*,
    earlier.bought_bp,
    earlier.left_bp,
    earlier.difference_bp,
    operations.start_time as subject,
    if(
        abs(operations.accepted_usd - coalesce(detailed.accepted_usd, 0)) > 1,
        'its results by security do not add up to its total, so some amounts outstanding are wrong; load them',
        null
    ) as partial_gap
from raw.buyback_operations_as_of('infinity') as operations
left join detailed
    on operations.operation_date = detailed.operation_date and operations.start_time = detailed.start_time
left join buyback_residuals as earlier
    on
        operations.operation_date = earlier.operation_date
        and operations.start_time = earlier.start_time
        and earlier.event_day = -1
where operations.operation_date between $first_day and $last_day
