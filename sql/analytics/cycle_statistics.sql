-- A row for each event day across cycles, and a row for each cycle with the means of its four stretches.
-- noqa: disable=ambiguous.set_columns
with observed as (
    select
        'convenience_yield' as measure,
        date,
        tenor_years,
        convenience_yield_bp as value
    from convenience_yields
    where convenience_yield_bp is not null
    union all
    select
        'specialness' as measure,
        on_the_run.date,
        on_the_run.tenor_years,
        repo_specialness.specialness_bp as value
    from on_the_run
    inner join
        repo_specialness
        on on_the_run.date = repo_specialness.date and on_the_run.cusip = repo_specialness.cusip
    where on_the_run.run_rank = 0
),

anchors as (
    select distinct
        tenor_years,
        unnest(['issue', 'announcement']) as event_anchor,
        unnest([issue_date, announcement_date]) as anchor_date
    from internal.cycles
    where not is_doubtful
),

-- A cycle's days run from halfway since the last anchor to halfway to the next, and at most 31 either way.
windows as (
    select
        anchors.*,
        calendar.market_day_number as day_zero,
        day_zero - lag(calendar.market_day_number) over by_date as days_since,
        lead(calendar.market_day_number) over by_date - day_zero as days_until,
        unnest(range(
            -least(coalesce(days_since, days_until, 0) // 2, 31),
            least((coalesce(days_until, days_since, 0) + 1) // 2, 32)
        )) as event_day
    from anchors
    inner join calendar on anchors.anchor_date = calendar.date
    window by_date as (partition by anchors.tenor_years, anchors.event_anchor order by anchors.anchor_date)
),

-- Each observed day belongs to the nearer of the anchors around it.
days as (
    select
        observed.measure,
        observed.tenor_years,
        windows.event_anchor,
        windows.anchor_date,
        windows.event_day,
        observed.value
    from observed
    inner join calendar on observed.date = calendar.date
    inner join windows
        on
            observed.tenor_years = windows.tenor_years
            and calendar.market_day_number = windows.day_zero + windows.event_day
    where calendar.is_market_day
),

lengths as (
    select
        measure,
        tenor_years,
        event_anchor,
        max(abs(event_day)) as reach
    from days
    group by measure, tenor_years, event_anchor, anchor_date
),

usual as (
    select
        measure,
        tenor_years,
        event_anchor,
        median(reach) as reach
    from lengths
    group by measure, tenor_years, event_anchor
),

by_cycle as (
    select
        days.measure,
        days.tenor_years,
        days.event_anchor,
        days.anchor_date,
        internal.mean(if(days.event_day < -usual.reach / 2, days.value, null)) as long_before_bp,
        internal.mean(if(days.event_day between -usual.reach / 2 and -1, days.value, null)) as just_before_bp,
        internal.mean(if(days.event_day >= 0 and days.event_day < usual.reach / 2, days.value, null))
            as just_after_bp,
        internal.mean(if(days.event_day >= usual.reach / 2, days.value, null)) as long_after_bp
    from days
    inner join usual
        on
            days.measure = usual.measure
            and days.tenor_years = usual.tenor_years
            and days.event_anchor = usual.event_anchor
    where abs(days.event_day) <= usual.reach
    group by days.measure, days.tenor_years, days.event_anchor, days.anchor_date
),

by_day as (
    select
        measure,
        tenor_years,
        event_anchor,
        event_day,
        internal.mean(value) as mean_bp,
        quantile_cont(value, 0.25) as q1_bp,
        median(value) as median_bp,
        quantile_cont(value, 0.75) as q3_bp,
        internal.deviation(value) / sqrt(count(*)) as standard_error_bp,
        count(*) as cycle_count
    from days
    group by measure, tenor_years, event_anchor, event_day
)

select * from by_day
union all by name
select * from by_cycle
order by anchor_date
