"""Buybacks, the Federal Reserve's holdings, and what the debt is made of."""

from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import current_versions_asset, sql_asset
from models import curves, debt, market, raw, tips

_BOUGHT = dict.fromkeys([raw.buybacks, raw.buyback_operations], SAME_DAY)
_RESIDUALS = {
    **dict.fromkeys([curves.curve_residuals, tips.real_residuals], DaysAffected(14, 14)),
    market.calendar: SAME_DAY,
    market.securities: ONWARD,
}
# A report holds for ten days. A month end needs the prices of its last market day.
_HELD = {
    **dict.fromkeys([debt.fed_holdings, market.series, market.prices], DaysAffected(10)),
    **dict.fromkeys([debt.outstanding, market.securities], ONWARD),
}

buybacks = sql_asset(debt.buybacks, _BOUGHT | _RESIDUALS)
buyback_residuals = sql_asset(debt.buyback_residuals, {debt.buybacks: SAME_DAY, **_RESIDUALS})
buyback_operations = sql_asset(
    debt.buyback_operations,
    dict.fromkeys([raw.buyback_operations, debt.buybacks, debt.buyback_residuals], SAME_DAY),
)
fed_holdings = current_versions_asset(debt.fed_holdings)
free_float = sql_asset(debt.free_float, {**_HELD, market.auctions: DaysAffected(45)})
debt_profile = sql_asset(
    debt.debt_profile,
    {
        **_HELD,
        **dict.fromkeys(
            [debt.amounts_outstanding, debt.debt_totals, market.reference_cpi, market.calendar], SAME_DAY
        ),
        market.tips_terms: ONWARD,
    },
    sound_despite=[market.prices],
)
