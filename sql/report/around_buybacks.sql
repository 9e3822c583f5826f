-- title: Residuals around buybacks
-- kind: lines
-- x: Market days since the operation
-- y: Basis points
-- needs: buybacks and prices
-- The mean over all operations finished by the report's day. Above zero is cheap.

select
    unnest(['bought', 'eligible but left']) as series,
    paths.event_day as x,
    unnest([avg(paths.bought_bp), avg(paths.left_bp)]) as y
from buyback_residuals as paths
inner join calendar as operation on paths.operation_date = operation.date
inner join calendar as today on today.date = $date
where paths.difference_bp is not null and operation.market_day_number + 5 <= today.market_day_number
group by paths.event_day
order by series, x
