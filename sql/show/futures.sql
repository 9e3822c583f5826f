-- The front contracts, and any later ones that are priced, into which a security can be delivered.
-- The net basis is to the last delivery day, and the implied repo and its spread to the best.
select
    baskets.contract || ' ' || strftime(baskets.delivery_month, '%Y-%m') as futures,
    baskets.conversion_factor as factor,
    round(32 * basis.gross_basis, 1) as gross_32nds,
    round(32 * basis.net_basis, 1) as net_32nds,
    basis.delivery_date as best_day,
    round(basis.best_implied_repo_pct, 2) as repo_pct,
    round(basis.best_spread_bp, 1) as spread_bp,
    if(basis.is_cheapest, 'yes', if(not basis.is_cheapest, 'no', null)) as cheapest
from futures_baskets as baskets
left join futures_basis as basis
    on
        baskets.contract = basis.contract
        and baskets.delivery_month = basis.delivery_month
        and baskets.cusip = basis.cusip
        and basis.date = $date::date
where
    baskets.cusip = $cusip
    and baskets.eligible_from <= $date::date
    and (basis.date is not null or date_diff('month', $date::date, baskets.delivery_month) between 1 and 3)
order by baskets.delivery_month, baskets.contract
