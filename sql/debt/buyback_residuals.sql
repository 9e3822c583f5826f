-- The securities bought against those left, around each operation.

with around as (
    select
        buybacks.operation_date,
        buybacks.start_time,
        buybacks.accepted_usd,
        residuals.residual_bp,
        residuals.market_day_number - calendar.market_day_number as event_day
    from buybacks
    inner join calendar on buybacks.operation_date = calendar.date
    inner join internal.any_residuals($first_day::date - 14, $last_day::date + 14) as residuals
        on
            buybacks.cusip = residuals.cusip
            and abs(residuals.market_day_number - calendar.market_day_number) <= 5
    where buybacks.operation_date between $first_day and $last_day and buybacks.residual_bp is not null
)

select
    operation_date,
    start_time,
    event_day,
    internal.mean(residual_bp * accepted_usd / 1e9) / nullif(internal.mean(accepted_usd / 1e9), 0)
        as bought_bp,
    internal.mean(if(accepted_usd = 0, residual_bp, null)) as left_bp,
    bought_bp - left_bp as difference_bp,
    count(*) filter (where accepted_usd > 0) as bought_count,
    count(*) filter (where accepted_usd = 0) as left_count
from around
group by operation_date, start_time, event_day
