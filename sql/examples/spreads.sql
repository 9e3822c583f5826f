-- A spread such as 2s10s, or a butterfly such as 2s5s10s, between on-the-run yields, newest first.
-- tenors: 2s10s
-- days: 20

with named as (
    select regexp_extract_all($tenors, '\d+')::integer[] as tenors
),

-- A spread is the longer yield less the shorter. A butterfly is twice the middle yield less the other two.
legs as (
    select
        unnest(tenors) as tenor_years,
        unnest(case
            when
                not list_has_all([2, 3, 5, 7, 10, 20, 30], tenors) or tenors != list_sort(list_distinct(tenors))
                then error('the tenors must rise, and be among 2, 3, 5, 7, 10, 20 and 30')
            when len(tenors) = 2 then [-1, 1]
            when len(tenors) = 3 then [-1, 2, -1]
            else error('give two tenors, as in 2s10s, or three, as in 2s5s10s')
        end) as weight
    from named
)

select
    benchmarks.date,
    round(100 * sum(legs.weight * bond_analytics.yield_pct), 1) as spread_bp,
    bool_or(benchmarks.issue_date = benchmarks.date) as has_new_issue,
    max(bond_analytics.caveat) as caveat
from on_the_run as benchmarks
inner join legs on benchmarks.tenor_years = legs.tenor_years
inner join bond_analytics on benchmarks.date = bond_analytics.date and benchmarks.cusip = bond_analytics.cusip
where benchmarks.run_rank = 0
group by benchmarks.date
having count(*) = (select len(named.tenors) from named)
order by benchmarks.date desc
limit $days
