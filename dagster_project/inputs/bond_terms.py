"""Priced bills, notes and bonds as the cash flows that `pricing` takes."""

import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY
from models import bonds, market

NEAR_MATURITY = "near maturity, where a tick of price moves the yield far"
STANDS_APART = "its yield is over 25 bp from those that mature around it, so its price may be stale"
PRICED = {bonds.bond_analytics: SAME_DAY, market.prices: SAME_DAY, market.securities: ONWARD}


FIT_INPUTS = {
    bonds.bond_analytics: SAME_DAY,
    market.on_the_run: SAME_DAY,
    market.prices: SAME_DAY,
    market.securities: ONWARD,
}


def cash_flows(rows: pd.DataFrame, settlement: str = "settlement_date") -> pricing.CashFlows:
    return pricing.cash_flows(
        rows.coupon_pct,
        rows.maturity_date,
        rows[settlement],
        dated_date=rows.dated_date,
        first_coupon_date=rows.first_coupon_date,
        is_bill=rows.security_type == "bill",
    )


def priced_on(batch: Batch, bonds: pd.DataFrame, curve: pricing.Curves, name: str, remedy: str) -> pd.DataFrame:
    """The bonds that a curve can price. The others are recorded."""
    has_curve = bonds.date.isin(curve.dates).to_numpy()
    reached = curve.covers(bonds.date, bonds.remaining_years)
    batch.gap(bonds.date[~has_curve].unique(), None, f"there is no {name} curve; {remedy}")
    beyond = bonds[has_curve & ~reached]
    batch.gap(beyond.date, beyond.cusip, f"the inputs of the {name} curve do not reach its maturity")
    return bonds[reached].reset_index(drop=True)
