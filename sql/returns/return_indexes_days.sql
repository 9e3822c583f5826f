-- Every index on every priced day. A day without a return may be the first of a new set of members.

with grid as (
    select
        days.date,
        listed.index_name
    from (select distinct date from security_returns) as days
    cross join unnest($names::varchar[]) as listed (index_name)
),

chosen as (
    select
        *,
        coverage_pct >= $least_coverage_pct as is_covered
    from internal.index_days
    qualify row_number() over (
        partition by date, index_name order by least(coverage_pct, $least_coverage_pct) desc, formed_date asc
    ) = 1
)

select
    grid.date,
    grid.index_name,
    chosen.return_pct,
    chosen.yield_pct,
    chosen.modified_duration,
    chosen.coverage_pct,
    chosen.caveat,
    coalesce(chosen.is_covered, false) as is_covered
from grid
left join chosen on grid.date = chosen.date and grid.index_name = chosen.index_name
order by grid.index_name, grid.date
