-- One security's total return over the period, and then in each month. Without dates, it covers all its prices.
-- A benchmark's name stands for its issue at the end. The example returns has indexes that roll.
-- security: 10y
-- start: none
-- end: none
-- needs: prices of that security on consecutive days

with whole as (
    select
        coalesce($start::date, min(date)) as first_date,
        coalesce($end::date, max(date)) as last_date
    from security_returns
    where cusip = $security and full_price is not null
    having min(date) <= last_date
),

periods as (
    select
        'whole' as period,
        first_date,
        last_date
    from whole
    union all
    select distinct
        strftime(daily.date, '%Y-%m') as period,
        greatest(whole.first_date, date_trunc('month', daily.date)::date - 1) as first_date,
        least(whole.last_date, last_day(daily.date)) as last_date
    from security_returns as daily
    inner join whole on daily.date > whole.first_date and daily.date <= whole.last_date
    where daily.cusip = $security
)

select
    earned.name as cusip,
    periods.period,
    earned.start_date,
    earned.end_date,
    round(earned.return_pct, 3) as return_pct,
    coalesce(earned.reason, earned.caveat) as caveat
from periods
cross join lateral period_return($security, periods.first_date, periods.last_date) as earned
order by periods.period != 'whole', periods.period
