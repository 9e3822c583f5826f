-- Daily changes in richness near a threshold of remaining life, less those of the securities around it.
-- A window counts once it is whole, which takes at most 75 days. A placebo is a threshold that means nothing.

with studies as (
    select
        'richness_397_days' as study,
        to_days(397) as threshold,
        10 as reach,
        10 / 12 as shortest_years,
        18 / 12 as longest_years
    union all
    select
        if(months % 12 = 0, 'richness_' || months // 12 || '_years', 'placebo_' || months) as study,
        to_months(months::integer) as threshold,
        20 as reach,
        (months - 12) / 12 as shortest_years,
        (months + 12) / 12 as longest_years
    from unnest(range(21, 82) || [84, 120]) as crossings (months)
    where months != 72
),

events as (
    select
        studies.*,
        securities.cusip,
        securities.maturity_date,
        if(calendar.is_market_day, calendar.date, calendar.next_market_day) as event_date,
        calendar.market_day_number + (not calendar.is_market_day)::integer as event_number
    from securities
    cross join studies
    inner join calendar on (securities.maturity_date - studies.threshold)::date = calendar.date
    where securities.security_type in ('note', 'bond') and securities.maturity_date >= $first_day
),

days as (
    select
        richness.date,
        richness.cusip,
        richness.richness_bp,
        richness.credit_adjusted_richness_bp,
        calendar.market_day_number
    from richness
    inner join calendar on richness.date = calendar.date
    where
        calendar.is_market_day
        and richness.maturity_bucket not in ('bills', '20-30y')
        and richness.date between $first_day::date - 75 and $last_day
),

changes as (
    select
        today.date,
        today.cusip,
        events.study,
        events.event_date,
        events.reach,
        today.market_day_number - events.event_number as event_day,
        abs(event_day) <= events.reach as is_in_window,
        today.richness_bp - yesterday.richness_bp as change_bp,
        today.credit_adjusted_richness_bp - yesterday.credit_adjusted_richness_bp as adjusted_change_bp
    from days as today
    inner join days as yesterday
        on today.cusip = yesterday.cusip and today.market_day_number = yesterday.market_day_number + 1
    inner join events on today.cusip = events.cusip
    where (events.maturity_date - today.date) / 365 between events.shortest_years and events.longest_years
),

market as (
    select
        date,
        study,
        internal.mean(change_bp) as change_bp,
        internal.mean(adjusted_change_bp) as adjusted_change_bp
    from changes
    where not is_in_window
    group by date, study
)

select
    max(changes.date) over life as date,
    changes.study,
    changes.cusip,
    changes.event_date,
    changes.event_day,
    changes.change_bp - market.change_bp as change_bp,
    changes.adjusted_change_bp - market.adjusted_change_bp as credit_adjusted_change_bp
from changes
inner join market on changes.date = market.date and changes.study = market.study
where changes.is_in_window
window life as (partition by changes.study, changes.cusip)
qualify
    count(changes.change_bp - market.change_bp) over life = 2 * changes.reach + 1
    and max(changes.date) over life >= $first_day
