-- table: richness_summary
-- blocking: no
-- No bucket moves by over 5 bp on a day when the swaps or the prices come from another source.

with swap_sources as (
    select
        date,
        rate_index,
        max(source) as source
    from swap_rates
    where set_aside_reason is null and date between $first_day::date - 14 and $last_day::date + 14
    group by date, rate_index
),

price_sources as (
    select
        date,
        if(avg((source = 'user')::integer) > 0.5, 'user', 'fedinvest') as source
    from prices
    where date between $first_day::date - 14 and $last_day::date + 14
    group by date
),

-- A carried curve is passed over, since it lacks the day's move and says so already.
levels as (
    select
        summary.date,
        summary.maturity_bucket,
        summary.richness_bp,
        concat(nodes.source, ' swaps from ', swap_sources.source, ', prices from ', price_sources.source)
            as sources
    from richness_summary as summary
    inner join internal.riskfree_nodes as nodes on summary.date = nodes.date and nodes.years = 0
    inner join swap_sources on summary.date = swap_sources.date and nodes.source = swap_sources.rate_index
    inner join price_sources on summary.date = price_sources.date
)

select
    date,
    maturity_bucket,
    round(richness_bp - lag(richness_bp) over by_date, 1) as change_bp,
    sources
from levels
window by_date as (partition by maturity_bucket order by date)
qualify
    abs(change_bp) > 5 and sources != lag(sources) over by_date and date - lag(date) over by_date <= 14
