-- By the paper's own equation 1: all auctions, the new issues, and each auction by its date.
with grouped as (
    select
        *,
        unnest(['all auctions', if(is_reopening, null, 'new issues'), auction_date::varchar]) as auctions
    from frn_auction_spreads
    where auction_date between $first_day and $last_day
)

select
    auctions,
    internal.mean(weekly_excess_spread_bp) as excess_bp,
    min(weekly_excess_spread_bp) as lowest_excess_bp,
    max(weekly_excess_spread_bp) as highest_excess_bp,
    internal.mean(weekly_fair_spread_bp) as fair_bp,
    min(weekly_fair_spread_bp) as lowest_fair_bp,
    max(weekly_fair_spread_bp) as highest_fair_bp,
    100 * avg((weekly_fair_spread_bp < 0)::integer) as negative_pct,
    internal.mean(rule_of_thumb_bp) as thumb_bp,
    max(abs(rule_of_thumb_bp - weekly_fair_spread_bp)) as thumb_error_bp,
    internal.mean(swap_excess_spread_bp) as swap_excess_bp,
    count(swap_excess_spread_bp) as swap_count,
    count(weekly_fair_spread_bp) as observation_count
from grouped
group by auctions
