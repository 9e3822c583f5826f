-- Daily changes in richness near a threshold of remaining life, less those of the securities around it.
-- A window counts once it is whole, which takes at most 75 days. A placebo is a threshold that means nothing.

with studies as (
    select
        'richness_397_days' as study,
        to_days(397) as threshold,
        10 as reach,
        2 * 10 as first_bin,
        2 * 18 as last_bin
    union all
    select
        if(months % 12 = 0, 'richness_' || months // 12 || '_years', 'placebo_' || months) as study,
        to_months(months::integer) as threshold,
        20 as reach,
        2 * (months - 12) as first_bin,
        2 * (months + 12) as last_bin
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

changes as materialized (
    select
        today.date,
        today.cusip,
        today.market_day_number,
        -- Twice the months left, and odd between two whole months, so that a range of life is one of bins.
        12 * (securities.maturity_date - today.date) as twelfths,
        2 * (twelfths // 365) + (twelfths % 365 > 0)::integer as bin,
        (today.richness_bp - yesterday.richness_bp)::decimal(18, 9) as exact_bp,
        (today.credit_adjusted_richness_bp - yesterday.credit_adjusted_richness_bp)::decimal(18, 9)
            as exact_adjusted_bp,
        today.richness_bp - yesterday.richness_bp as change_bp,
        today.credit_adjusted_richness_bp - yesterday.credit_adjusted_richness_bp as adjusted_change_bp
    from days as today
    inner join days as yesterday
        on today.cusip = yesterday.cusip and today.market_day_number = yesterday.market_day_number + 1
    inner join securities on today.cusip = securities.cusip
    where bin between 18 and 264
),

windows as (
    select
        *,
        unnest(range(-reach, reach + 1))::integer as event_day
    from events
    where
        event_number
        between (select min(days.market_day_number) - 20 from days)
        and (select max(days.market_day_number) + 20 from days)
),

in_window as materialized (
    select
        changes.*,
        windows.study,
        windows.event_date,
        windows.event_day,
        windows.reach,
        windows.first_bin,
        windows.last_bin
    from changes
    inner join windows
        on
            changes.cusip = windows.cusip
            and changes.market_day_number = windows.event_number + windows.event_day
),

-- The others around a threshold are all in its range, which running totals give, less those in the window.
up_to as (
    select
        date,
        bin,
        sum(sum(exact_bp)) over shorter as total,
        sum(count(exact_bp)) over shorter as count,
        sum(sum(exact_adjusted_bp)) over shorter as adjusted_total,
        sum(count(exact_adjusted_bp)) over shorter as adjusted_count
    from changes
    group by date, bin
    window shorter as (partition by date order by bin)
),

own as (
    select
        date,
        study,
        first_bin,
        last_bin,
        sum(exact_bp) as total,
        count(exact_bp) as count,
        sum(exact_adjusted_bp) as adjusted_total,
        count(exact_adjusted_bp) as adjusted_count
    from in_window
    group by date, study, first_bin, last_bin
),

market as (
    select
        own.date,
        own.study,
        (through.total - coalesce(below.total, 0) - own.total)::double
        / nullif(through.count - coalesce(below.count, 0) - own.count, 0) as change_bp,
        (through.adjusted_total - coalesce(below.adjusted_total, 0) - own.adjusted_total)::double
        / nullif(through.adjusted_count - coalesce(below.adjusted_count, 0) - own.adjusted_count, 0)
            as adjusted_change_bp
    from own
    asof inner join up_to as through on own.date = through.date and own.last_bin >= through.bin
    asof left join up_to as below on own.date = below.date and own.first_bin > below.bin
)

select
    max(in_window.date) over life as date,
    in_window.study,
    in_window.cusip,
    in_window.event_date,
    in_window.event_day,
    in_window.change_bp - market.change_bp as change_bp,
    in_window.adjusted_change_bp - market.adjusted_change_bp as credit_adjusted_change_bp
from in_window
inner join market on in_window.date = market.date and in_window.study = market.study
window life as (partition by in_window.study, in_window.cusip)
qualify
    count(in_window.change_bp - market.change_bp) over life = 2 * in_window.reach + 1
    and max(in_window.date) over life >= $first_day
