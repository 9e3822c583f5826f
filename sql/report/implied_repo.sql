-- title: Implied repo over the riskfree rate
-- kind: lines
-- y: Basis points
-- needs: futures prices and swap quotes
-- The best security and the better of the first and last delivery day, in the first contract that is a month or
-- more from delivery, as a mean of ten days. Free prices are bids, which overstates it; options are not valued.

with best as (
    select
        contract,
        date,
        best_spread_bp as spread_bp
    from futures_basis
    where
        is_cheapest
        and date_diff('month', date, delivery_month) between 2 and 4
        and contract in ('TU', 'FV', 'TY', 'US', 'UB')
)

select
    contract as series,
    date as x,
    avg(spread_bp) over (partition by contract order by date range interval 13 day preceding) as y
from best
order by series, x
