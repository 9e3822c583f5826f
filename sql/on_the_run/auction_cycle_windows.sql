-- A cycle's days run from halfway since the last anchor to halfway to the next, and at most 31 either way.

with anchors as (
    select distinct
        tenor_years,
        unnest(['issue', 'announcement']) as event_anchor,
        unnest([issue_date, announcement_date]) as anchor_date
    from internal.cycles
    where not is_doubtful
)

select
    anchors.*,
    calendar.market_day_number as day_zero,
    day_zero - lag(calendar.market_day_number) over by_date as days_since,
    lead(calendar.market_day_number) over by_date - day_zero as days_until,
    -least(coalesce(days_since, days_until, 0) // 2, 31) as first_event_day,
    least((coalesce(days_until, days_since, 0) + 1) // 2 - 1, 31) as last_event_day
from anchors
inner join calendar on anchors.anchor_date = calendar.date
window by_date as (partition by anchors.tenor_years, anchors.event_anchor order by anchors.anchor_date)
order by anchors.anchor_date
