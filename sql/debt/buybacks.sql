-- Each eligible security's result, and how cheap it was the day before.

select
    results.*,
    residuals.residual_bp,
    results.start_time as subject,
    case
        when results.settlement_date is null
            then 'its operation is not loaded, so outstanding takes it to settle on the next market day'
        when results.rate_pct is not null then 'no price: Treasury gives the rate or margin, in rate_pct'
        when count(residuals.residual_bp) over (partition by results.operation_date, results.start_time) = 0
            then 'no residual_bp: its securities were not priced against a curve the day before'
    end as partial_gap
from internal.buyback_results() as results
inner join calendar on results.operation_date = calendar.date
left join internal.any_residuals($first_day::date - 7, $last_day) as residuals
    on results.cusip = residuals.cusip and calendar.market_day_number - 1 = residuals.market_day_number
where results.operation_date between $first_day and $last_day
