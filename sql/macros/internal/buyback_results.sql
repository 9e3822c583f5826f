-- Each security's result with its operation's settlement date, which only the operation gives.
create or replace macro internal.buyback_results() as table
    select
        results.*,
        operations.settlement_date
    from raw.buybacks_as_of('infinity') as results
    left join raw.buyback_operations_as_of('infinity') as operations
        on results.operation_date = operations.operation_date and results.start_time = operations.start_time
