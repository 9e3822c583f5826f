-- The 10-year note's convenience yield over its auction cycle, every fifth market day from a new issue.
-- needs: prices and auction results over at least one whole cycle of the 10-year note

select
    event_day,
    round(mean_bp, 2) as mean_bp,
    round(1.96 * standard_error_bp, 2) as band_bp,
    cycle_count
from auction_cycle
where measure = 'convenience_yield' and tenor_years = 10 and event_anchor = 'issue' and event_day % 5 = 0
order by event_day
