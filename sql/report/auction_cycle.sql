-- title: The auction cycle
-- kind: lines
-- x: Market days from a new issue
-- y: Basis points
-- needs: prices and auction results
-- Mean convenience yield across all the cycles that are loaded, whatever the report's day.

select
    tenor_years || 'y' as series,
    event_day as x,
    mean_bp as y
from auction_cycle
where measure = 'convenience_yield' and event_anchor = 'issue' and standard_error_bp is not null
order by tenor_years, event_day
