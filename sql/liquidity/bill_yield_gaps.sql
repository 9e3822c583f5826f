-- Each bill against its two neighbours (Bennett, Garbade and Kambhu, table 6).

with bills as (
    select
        date,
        cusip,
        maturity_date,
        yield_pct,
        lag(maturity_date) over by_maturity as shorter_date,
        lead(maturity_date) over by_maturity as longer_date,
        lag(yield_pct) over by_maturity as shorter_pct,
        lead(yield_pct) over by_maturity as longer_pct
    from internal.priced_securities($first_day, $last_day)
    where security_type = 'bill'
    window by_maturity as (partition by date order by maturity_date, cusip)
)

select
    date,
    cusip,
    maturity_date,
    yield_pct,
    shorter_pct + (longer_pct - shorter_pct) * (maturity_date - shorter_date) / (longer_date - shorter_date)
        as neighbour_yield_pct,
    100 * (yield_pct - neighbour_yield_pct) as gap_bp,
    longer_date > last_day(maturity_date) and last_day(maturity_date) - maturity_date < 7 as is_month_end,
    is_month_end and month(maturity_date) % 3 = 0 as is_quarter_end
from bills
where longer_date > shorter_date
