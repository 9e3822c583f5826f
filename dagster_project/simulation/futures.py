"""Futures prices at which the cheapest security earns the planted implied repo."""

import numpy as np
import pandas as pd

import pricing
from dagster_project.simulation.floaters import days_of
from dagster_project.simulation.simulated_market import Market
from pricing.futures import basket_members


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
    date, month = days_of(rows.date), rows.month.to_numpy().astype("datetime64[M]")
    settlement, delivery = (
        pricing.BOND_MARKET.add_days(date, 1),
        pricing.delivery_dates(rows.contract, month)[2],
    )
    start, end = ((day - date).astype(float) / 365 for day in (settlement, delivery))
    growth = np.exp(
        market.rates.riskfree_zero(date, end) * end - market.rates.riskfree_zero(date, start) * start
    )
    repo = 100 * (growth - 1) * 360 / (365 * (end - start)) + market.planted.implied_repo_spread_bp / 100
    flows = pricing.cash_flows(rows.coupon_pct, rows.maturity_date, settlement)
    forward = pricing.futures_basis(flows, rows.price, 0, 1, delivery, repo_rate_pct=repo).net_basis
    factor = pricing.conversion_factor(rows.contract, month, rows.coupon_pct, rows.maturity_date)
    prices = rows.assign(delivery_month=month.astype(str), price=(forward / factor).round(6))
    return prices.groupby(["date", "contract", "delivery_month"], as_index=False)[["price"]].min()
