-- How much of the change in the 10-year zero yield was expected short rates, and how much term premium.
-- Each date stands for the last day with a curve by then. Without them, it is the latest year.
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

parts as (
    select
        earlier.date as start_date,
        later.date as end_date,
        unnest(['expected short rates', 'term premium', 'yield']) as part,
        unnest([earlier.expected_rate_pct, earlier.term_premium_pct, earlier.fitted_yield_pct]) as start_pct,
        unnest([later.expected_rate_pct, later.term_premium_pct, later.fitted_yield_pct]) as end_pct,
        nullif(concat_ws('; ', earlier.caveat, nullif(later.caveat, earlier.caveat)), '') as caveat
    from earlier
    cross join later
)

select
    part,
    start_date,
    end_date,
    round(start_pct, 3) as start_pct,
    round(end_pct, 3) as end_pct,
    round(100 * (parts.end_pct - parts.start_pct), 1) as change_bp,
    caveat
from parts
order by part
