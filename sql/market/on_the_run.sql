-- The four newest issues of each tenor.

with results as (
    select distinct auction_date from auctions
    where price is not null
),

-- Priced days, and market days that a loaded auction result shows to be in the past.
days as (
    select calendar.date
    from calendar
    asof inner join results on calendar.date <= results.auction_date
    where
        calendar.is_market_day
        and results.auction_date - calendar.date <= 45
        and calendar.date between $first_day and $last_day
    union
    select date from prices
    where date between $first_day and $last_day
),

numbered as (
    select
        *,
        row_number() over by_issue as cycle_number,
        issue_date - lag(issue_date) over by_issue as days_since_last
    from internal.cycles
    window by_issue as (partition by tenor_years order by issue_date, cusip)
),

-- A hole of over 400 days is a tenor that was stopped, or auctions that are not loaded.
runs as (
    select
        *,
        count(*) filter (where days_since_last > 400)
            over (partition by tenor_years order by cycle_number)
            as era,
        median(days_since_last)
            over (partition by tenor_years order by cycle_number rows 2 preceding)
            as cycle_days
    from numbered
),

last_issued as (
    select * from runs
    qualify cycle_number = max(cycle_number) over (partition by tenor_years, issue_date)
),

day_tenors as (
    select
        days.date,
        tenors.tenor_years,
        days.date - results.auction_date <= 6 as auctions_are_current
    from days
    cross join unnest([2, 3, 5, 7, 10, 20, 30]) as tenors (tenor_years)
    asof inner join results on days.date >= results.auction_date
),

newest as (
    select
        day_tenors.date,
        day_tenors.tenor_years,
        unnest(range(4)) as run_rank,
        latest.cycle_number - run_rank as cycle_number,
        latest.era,
        day_tenors.auctions_are_current or day_tenors.date - latest.issue_date < latest.cycle_days as is_current
    from day_tenors
    asof inner join last_issued as latest
        on day_tenors.tenor_years = latest.tenor_years and day_tenors.date >= latest.issue_date
    where day_tenors.date - latest.issue_date <= 400
),

ranked as (
    select
        newest.date,
        newest.tenor_years,
        newest.run_rank,
        runs.cusip,
        runs.issue_date,
        newest.is_current,
        bool_or(runs.is_doubtful)
            over (partition by newest.date, newest.tenor_years order by newest.run_rank)
            as is_doubtful
    from newest
    inner join runs on newest.tenor_years = runs.tenor_years and newest.cycle_number = runs.cycle_number
    where runs.era = newest.era and runs.maturity_date > newest.date
)

select
    * exclude (is_current, is_doubtful),
    tenor_years || 'Y' as subject,
    case
        when
            is_current is not true
            then 'a newer issue is due, and no recent auction is loaded; load auction results'
        when
            is_doubtful
            then 'a recent issue may be an FRN or TIPS, so some ranks are unknown; load full auction results'
    end as gap
from ranked
