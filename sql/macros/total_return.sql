-- In percent, for a CUSIP or an index. period_return gives its caveats too, or the reason that it is NULL.
create or replace macro total_return(holding, from_date, to_date) as (
    select earned.return_pct from period_return(holding, from_date, to_date) as earned
)
