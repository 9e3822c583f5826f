-- The main indexes' total returns in each calendar year, in percent. A part of a year has a caveat.
-- The start and the end only choose the years. For the return between two dates, see the example returns.
-- start: none
-- end: none
-- needs: prices from a month end on, and auction results

select
    earned.year,
    earned.name as index_name,
    earned.start_date,
    earned.end_date,
    round(earned.return_pct, 2) as return_pct,
    coalesce(earned.reason, earned.caveat) as caveat
from
    unnest(['treasury', '1-3y', '3-7y', '7-10y', '10-20y', '20y+', 'bills', 'tips', 'frns'])
    with ordinality as indexes (index_name, place)
cross join lateral yearly_returns(indexes.index_name) as earned
where earned.year between coalesce(year($start::date), 0) and coalesce(year($end::date), 9999)
order by earned.year, indexes.place
