-- title: Total return
-- kind: lines
-- y: Value of 100
-- needs: prices from a month end on, and auction results
-- What 100 has grown to, from the first day since which every index shown is unbroken.

with shown as (
    select * from return_indexes
    where index_name in ('treasury', '1-3y', '7-10y', '20y+', 'bills', 'tips') and date <= $date
),

-- Those that have a level on the last day on which any has one.
latest as (
    select
        index_name,
        max(base_date) over () as first_date
    from shown
    where
        level is not null
        and date = (
            select max(known.date) from shown as known
            where known.return_pct is not null
        )
)

select
    shown.index_name as series,
    shown.date as x,
    100 * shown.level / first(shown.level) over (partition by shown.index_name order by shown.date) as y,
    shown.caveat as label
from shown
inner join latest on shown.index_name = latest.index_name and shown.date >= latest.first_date
where shown.base_date <= latest.first_date
order by series, x
