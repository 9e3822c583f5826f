-- How much of the change in the 10-year zero yield was expected short rates, and how much term premium.
-- Without dates, it covers the latest year.
-- start: none
-- end: none
-- needs: the Federal Reserve Board's fitted curve and FRED's FEDFUNDS, both from 1961

with ten_years as (
    select * from term_premia
    where tenor_years = 10 and term_premium_pct is not null
),

later as (
    select * from ten_years
    where date <= coalesce($end::date, 'infinity')
    order by date desc
    limit 1
),

earlier as (
    select ten_years.*
    from ten_years
    inner join later on ten_years.date <= coalesce($start::date, later.date - interval 1 year)
    order by ten_years.date desc
    limit 1
),

-- A closed day stands for the day before, but a market day without a curve stands for no other.
lacking as (
    select min(calendar.date) as date
    from calendar
    cross join earlier
    cross join later
    where
        calendar.is_market_day
        and (
            calendar.date between earlier.date + 1 and $start::date
            or calendar.date between later.date + 1 and $end::date
        )
),

-- A jump shifts the level on the days after it too, which matters to a short period.
doubts as (
    select string_agg(distinct ten_years.caveat, '; ' order by ten_years.caveat) as caveat
    from ten_years
    cross join earlier
    cross join later
    where
        ten_years.date in (earlier.date, later.date)
        or (ten_years.date between earlier.date and later.date and later.date - earlier.date <= 31)
),

parts as (
    select
        earlier.date as start_date,
        later.date as end_date,
        unnest(['expected short rates', 'term premium', 'yield']) as part,
        unnest([earlier.expected_rate_pct, earlier.term_premium_pct, earlier.fitted_yield_pct]) as start_pct,
        unnest([later.expected_rate_pct, later.term_premium_pct, later.fitted_yield_pct]) as end_pct
    from earlier
    cross join later
)

select
    parts.part,
    parts.start_date,
    parts.end_date,
    round(parts.start_pct, 3) as start_pct,
    round(parts.end_pct, 3) as end_pct,
    if(lacking.date is null, round(100 * (parts.end_pct - parts.start_pct), 1), null) as change_bp,
    if(lacking.date is null, doubts.caveat, 'a date has no curve, so the last day with one is shown') as caveat
from parts
cross join lacking
cross join doubts
order by parts.part
