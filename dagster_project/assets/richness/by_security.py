"""Each security's richness."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import table_asset
from dagster_project.inputs.bond_terms import PRICED, cash_flows, priced_on
from dagster_project.inputs.swap_quotes import CARRY_DAYS
from dagster_project.store.writing import Columns
from models import curves, richness
from models.curves import NODES

_CDS_AGE_DAYS = 5


def _credit_adjusted_price(
    batch: Batch, bonds: pd.DataFrame, flows: pricing.CashFlows, riskfree: pricing.Curves
) -> Any:
    nodes = batch.rows(curves.credit_curves, days_before=CARRY_DAYS)
    credit = pricing.CreditCurves.from_nodes(
        nodes.date, nodes.tenor_years, nodes.hazard_rate_pct, nodes.spread_bp
    )
    days, day = np.unique(bonds.date.to_numpy("datetime64[D]"), return_inverse=True)
    quoted = np.append(credit.dates, np.datetime64("1970-01-01"))[
        np.searchsorted(credit.dates, days, side="right") - 1
    ]
    is_fresh = pricing.BOND_MARKET.count_days(quoted, days) <= _CDS_AGE_DAYS
    batch.gap(
        days[~is_fresh], "credit_adjusted_richness_bp", "there is no CDS quote of the last five business days"
    )
    price, rows = np.full(len(bonds), np.nan), is_fresh[day]
    price[rows] = pricing.credit_adjusted_fair_price(
        flows.take(rows), riskfree, credit, days[day][rows], credit_date=quoted[day][rows]
    )
    return price


@table_asset(
    richness.richness, {**PRICED, NODES["riskfree"]: SAME_DAY, curves.credit_curves: DaysAffected(CARRY_DAYS)}
)
def richness_by_security(batch: Batch) -> Columns:
    """Yield premium over fair value on the riskfree curve (Fleckenstein and Longstaff, Treasury Richness)."""
    riskfree = batch.curves("riskfree")
    bonds = batch.read("bonds/priced_bonds", types=["bill", "note", "bond"], months_left=1)
    bonds = priced_on(batch, bonds, riskfree, "riskfree", "load swap quotes for this day")
    flows = cash_flows(bonds)
    rows = bonds[["date", "cusip", "maturity_bucket"]].copy()
    for kind, price in (
        ("", pricing.fair_price(flows, riskfree, bonds.date)),
        ("credit_adjusted_", _credit_adjusted_price(batch, bonds, flows, riskfree)),
    ):
        rows[f"{kind}fair_price"] = price
        rows[f"{kind}price_premium"] = bonds.clean_price - price
        rows[f"{kind}richness_bp"] = 100 * (pricing.yield_from_price(flows, price) - bonds.yield_pct)
    sources = batch.rows(NODES["riskfree"], NODES["riskfree"].c.years == 0).set_index("date").source
    return rows.assign(curve_source=sources.reindex(rows.date).array)
