-- Each front futures contract's cheapest security, with its implied repo to the better delivery day.
-- The basis is in 32nds, and the net basis is always to the last delivery day.
-- date: none
-- needs: futures prices of your own (see docs/futures.md), closing cash prices and auction results

select
    basis.contract,
    strftime(basis.delivery_month, '%Y-%m') as delivery,
    securities.label,
    basis.conversion_factor as factor,
    round(32 * basis.gross_basis, 1) as gross_32nds,
    round(32 * basis.net_basis, 1) as net_32nds,
    round(basis.best_implied_repo_pct, 3) as implied_repo_pct,
    round(basis.best_spread_bp, 1) as spread_bp,
    basis.delivery_date,
    basis.date,
    basis.caveat
from futures_basis as basis
inner join securities on basis.cusip = securities.cusip
where
    basis.is_cheapest
    and basis.date = coalesce(
        $date::date, (select max(ranked.date) filter (where ranked.is_cheapest) from futures_basis as ranked)
    )
    and date_diff('month', basis.date, basis.delivery_month) <= 3
    and basis.delivery_month > basis.date
order by securities.maturity_date
