"""The return that the true curves plant in a security, worked out without any price or accrued interest."""

import numpy as np

import pricing
from dagster_project.simulation import tips
from dagster_project.simulation.simulated_market import Market


def planted_return_pct(market: Market, cusip: str, start: str, end: str) -> float:
    """For a bill, or a note, bond or TIPS that is off the run. Payments are kept as cash.

    The simulated prices differ from it by their noise.
    """
    security = market.sales[market.sales.cusip == cusip].iloc[0]
    is_bill, is_tips = security.security_type == "bill", security.security_type == "tips"
    due = pricing.add_months(security.maturity_date, -6 * np.arange(1 if is_bill else 2 * int(security.tenor)))
    amounts = (0 if is_bill else security.coupon_pct / 2) + 100 * (due == due[0])
    days, paid = np.array([start, end], "datetime64[D]"), pricing.FEDERAL_RESERVE.following(due)
    settlement = pricing.BOND_MARKET.add_days(days, 1)
    discount = market.rates.discount(days[:, None], paid) / market.rates.discount(days, settlement)[:, None]
    is_left = due > settlement[:, None]
    is_paid = is_left[0] & ~is_left[1]
    cash = amounts[is_paid].astype(float)
    if is_tips:
        discount *= np.exp(
            market.planted.breakeven_pct / 100 * (paid - settlement[:, None]).astype(float) / 365
        )
        discount *= tips.reference_cpi(market.planted, settlement)[:, None]
        cash *= tips.reference_cpi(market.planted, due[is_paid])
    cost, worth = (amounts * discount * is_left).sum(axis=1)
    return float(100 * ((worth + cash.sum()) / cost - 1))
