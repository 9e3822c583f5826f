"""Futures prices at which the cheapest security, on its better day, earns the planted implied repo."""

import numpy as np
import pandas as pd

import pricing
from dagster_project.simulation.floaters import days_of
from dagster_project.simulation.rates import Array
from dagster_project.simulation.simulated_market import Market
from pricing.futures import basket_members

_NEAR_DAYS = 21


def _forward_price(market: Market, rows: pd.DataFrame, delivery: Array, last: Array) -> Array:
    """Of each security on that day, financed at the planted spread over the riskfree rate."""
    date = days_of(rows.date)
    settlement = pricing.BOND_MARKET.add_days(date, 1)
    start, end = ((day - date).astype(float) / 365 for day in (settlement, delivery))
    growth = np.exp(
        market.rates.riskfree_zero(date, end) * end - market.rates.riskfree_zero(date, start) * start
    )
    days = (delivery - settlement).astype(float)
    flows = pricing.cash_flows(rows.coupon_pct, rows.maturity_date, settlement)
    spread = market.planted.implied_repo_spread_bp / 100
    # Near the first day, early delivery gains what the spread would earn until the last.
    is_near = days < _NEAR_DAYS
    gain = (rows.price + flows.accrued_interest) * spread * (last - settlement).astype(float) / 36_000
    repo = 100 * (growth - 1) * 360 / np.maximum(days, 1) + np.where(is_near, 0, spread)
    forward = pricing.futures_basis(flows, rows.price, 0, 1, delivery, repo_rate_pct=repo).net_basis
    return np.where(days > 0, forward, rows.price) + np.where(is_near, gain, 0)


def price_table(market: Market) -> pd.DataFrame:
    """Of each contract's next delivery month, and in the month before that begins, of the one after too."""
    issues = market.sales[market.sales.security_type.isin(["note", "bond"]) & ~market.sales.is_reopening]
    row, contract, month = basket_members(issues.maturity_date, 12 * issues.tenor)
    baskets = pd.DataFrame(
        {
            "cusip": issues.cusip.to_numpy()[row],
            "contract": contract,
            "month": month.astype("datetime64[M]").astype(int),
        }
    )
    priced = market.prices[market.prices.cusip.isin(baskets.cusip)]
    now = days_of(priced.date).astype("datetime64[M]").astype(int)
    quoted = [priced.assign(month=(now + 1) // 3 * 3 + 2), priced.assign(month=now + 4)[now % 3 == 1]]
    rows = pd.concat(quoted).merge(baskets)
    month = rows.month.to_numpy().astype("datetime64[M]")
    first, _, last = pricing.delivery_dates(rows.contract, month)
    forward = np.minimum(_forward_price(market, rows, first, last), _forward_price(market, rows, last, last))
    factor = pricing.conversion_factor(rows.contract, month, rows.coupon_pct, rows.maturity_date)
    prices = rows.assign(delivery_month=month.astype(str), price=(forward / factor).round(6))
    return prices.groupby(["date", "contract", "delivery_month"], as_index=False)[["price"]].min()
