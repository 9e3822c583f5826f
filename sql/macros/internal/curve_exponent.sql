-- Minus the log discount factor, as pricing.Curves has it, or NULL where the curve does not reach.
-- Arguments are pasted into the body, so no name in scope here may be one that a caller's column could have.
create or replace macro internal.curve_exponent(curve_name, curve_date, term) as
if(
    curve_name not in ('riskfree', 'treasury_par', 'treasury_spline', 'treasury_svensson', 'treasury_real'),
    error(
        'there is no curve ' || curve_name || '; the curves are riskfree (from SOFR swaps), treasury_par, '
        || 'treasury_spline, treasury_svensson and treasury_real'
    ),
    0
) + (
    with curve_node as (
        select
            nodes.years as node_at,
            nodes.zero_rate_pct * nodes.years / 100 as node_value,
            nodes.forward_rate_pct / 100 as node_slope,
            nodes.curve as node_curve,
            nodes.date as node_date
        from curve_nodes as nodes
    ),

    curve_piece as (
        select
            max(node_at) as node_last,
            min(nullif(node_at, 0)) as node_first,
            arg_max(curve_node, if(node_at <= term, node_at, null)) as node_low,
            arg_min(curve_node, if(node_at > term, node_at, null)) as node_high
        from curve_node
        where node_curve = curve_name and node_date = curve_date::date
    ),

    curve_place as (
        select
            *,
            node_high['node_at'] - node_low['node_at'] as node_width,
            (term - node_low['node_at']) / node_width as node_x
        from curve_piece
        where term <= 1.05 * node_last and (term = 0 or term >= if(node_first > 0.35, node_first / 1.05, 0))
    )

    select
        node_low['node_value'] + coalesce(
            (node_high['node_value'] - node_low['node_value']) * node_x * node_x * (3 - 2 * node_x)
            + node_width * node_x * (1 - node_x)
            * ((1 - node_x) * node_low['node_slope'] - node_x * node_high['node_slope']),
            (term - node_low['node_at']) * node_low['node_slope']
        ) as exponent
    from curve_place
)
