create or replace view curve_nodes as
with nodes as (
    select
        'riskfree' as curve,
        *
    from internal.riskfree_nodes
    union all
    select
        'treasury_par' as curve,
        *
    from internal.treasury_par_nodes
    union all
    select
        'treasury_spline' as curve,
        *
    from internal.treasury_spline_nodes
    union all
    select
        'treasury_svensson' as curve,
        *
    from internal.treasury_svensson_nodes
    union all
    select
        'treasury_real' as curve,
        *
    from internal.treasury_real_nodes
)

-- Qualified, or DuckDB takes them for the arguments of the macros that read this view.
select
    nodes.date,
    nodes.curve,
    nodes.years,
    nodes.zero_rate_pct,
    nodes.forward_rate_pct,
    nodes.source,
    nodes.caveat
from nodes
