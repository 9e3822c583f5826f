"""Spreads, carry and roll-down, and richness against its own past."""

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import table_asset
from dagster_project.inputs.bond_terms import PRICED, cash_flows
from dagster_project.store.working.writing import Columns
from models import richness
from models.curves import NODES
from pricing.relative_value import term_rate_pct

_TRAILING_DAYS = 91


@table_asset(
    richness.relative_value,
    {
        **PRICED,
        richness.richness: DaysAffected(_TRAILING_DAYS),
        NODES["riskfree"]: SAME_DAY,
        NODES["treasury_spline"]: SAME_DAY,
    },
)
def relative_value(batch: Batch) -> Columns:
    """Spreads to the riskfree curve, carry and roll-down, and today's richness against its own past."""
    bonds = batch.read("bonds/priced_bonds", types=["bill", "note", "bond"], months_left=1)
    flows, price = cash_flows(bonds), bonds.clean_price
    riskfree, has_life = batch.curves("riskfree"), bonds.remaining_years >= 0.5
    repo = term_rate_pct(riskfree, bonds.date, bonds.settlement_date)
    carry = pricing.carry(flows, price, repo)
    roll_down = pricing.roll_down(flows, batch.curves("treasury_spline"), bonds.date)
    rows = bonds[["date", "cusip"]].assign(
        **pricing.curve_spreads(flows, riskfree, bonds.date, price)._asdict(),
        repo_rate_pct=repo,
        carry=carry.carry,
        carry_bp=np.where(has_life, carry.carry_bp, np.nan),
        roll_down_bp=np.where(has_life, roll_down, np.nan),
    )
    for column, is_missing, reason in (
        ("z_spread_bp", rows.z_spread_bp.isna(), "there is no riskfree curve that reaches every maturity"),
        (
            "carry",
            np.isnan(repo),
            "there is no riskfree curve for the financing rate; load swap quotes",
        ),
        (
            "roll_down_bp",
            np.isnan(roll_down) & has_life,
            "treasury_spline does not reach every maturity",
        ),
    ):
        batch.gap(rows.date[is_missing].unique(), column, reason)
    past = batch.read("richness/relative_value_history", days_before=_TRAILING_DAYS)
    standing = pricing.trailing_standing(
        pd.factorize(past.cusip)[0], past.date, past.richness_bp, days=_TRAILING_DAYS
    )
    past = past.assign(richness_z_score=standing.z_score, richness_percentile=standing.percentile)
    return rows.merge(past.drop(columns="richness_bp"), on=["date", "cusip"], how="left")
