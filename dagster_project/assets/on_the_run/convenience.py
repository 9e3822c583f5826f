"""On-the-run convenience yields, and their split into an auction part and a liquidity part."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import table_asset
from dagster_project.inputs.bond_terms import PRICED, cash_flows
from dagster_project.store.working.writing import Columns
from models import bonds, curves, market, on_the_run, richness
from models.curves import NODES
from models.vocabulary import computed_names
from pricing.specials_estimation import trailing_theta_volatility

_HISTORY_DAYS = 365
# A cycle is at most a quarter, where twelve steps are within 0.001 bp of seventy.
_TREE_STEPS = 12
_LOWEST_GENERAL_RATE_PCT = 0.25


def _theta(rows: pd.DataFrame, specialness_bp: Any) -> Any:
    theta = 1 - specialness_bp / 100 / rows.general_rate_pct.where(
        rows.general_rate_pct >= _LOWEST_GENERAL_RATE_PCT
    )
    return theta.where(theta.between(0, 1))


def _outlook(batch: Batch) -> pd.DataFrame:
    """Each tenor's days with what was known on them of the rest of the cycle."""
    days = batch.read("on_the_run/convenience_yields_outlook", days_before=_HISTORY_DAYS)
    days = days.assign(
        theta=_theta(days, days.specialness_bp), expected_specialness_bp=np.nan, theta_volatility=np.nan
    )
    for _, own in days[days.specialness_bp.notna()].groupby("tenor_years"):
        left = pricing.BOND_MARKET.count_days(own.date, own.next_issue_date)
        expected = pricing.expected_specialness(own.date, left, own.specialness_bp, history_days=_HISTORY_DAYS)
        days.loc[own.index, "expected_specialness_bp"] = expected
        days.loc[own.index, "theta_volatility"] = trailing_theta_volatility(
            own.date, own.cusip, own.theta, own.index.isin(batch.own(own).index), _HISTORY_DAYS
        )
    return batch.own(days).drop(columns="cusip")


def _values(batch: Batch, rows: pd.DataFrame) -> pd.DataFrame:
    """For rows with observed specialness: the tree where theta means something, else the spread itself."""
    settings, flows = batch.settings, cash_flows(rows)
    tree = pricing.SpecialsModel(
        batch.curves("treasury_spline"),
        settings.hull_white_volatility_pct,
        settings.hull_white_reversion,
        _TREE_STEPS,
    )
    spreads = {"model_premium_bp": rows.specialness_bp, "auction_part_bp": rows.expected_specialness_bp}
    on_tree = {
        name: tree.premium_bp(
            flows,
            rows.date,
            next_issue_date=rows.next_issue_date,
            theta=_theta(rows, spread),
            theta_volatility=rows.theta_volatility,
        )
        for name, spread in spreads.items()
    }
    uses_tree = np.isfinite(sum(on_tree.values()))
    values = pd.DataFrame({"model": np.where(uses_tree, "tree", "spread")}, rows.index)
    for name, spread in spreads.items():
        direct = pricing.specialness_premium(
            flows, rows.clean_price, next_issue_date=rows.next_issue_date, specialness_bp=spread
        )
        values[name] = np.where(uses_tree, on_tree[name], direct)
    return values


@table_asset(
    on_the_run.convenience_yields,
    {
        **PRICED,
        **dict.fromkeys(
            [curves.curve_residuals, richness.richness, NODES["treasury_spline"], market.calendar], SAME_DAY
        ),
        **dict.fromkeys(
            [market.on_the_run, on_the_run.repo_specialness, market.repo_rates],
            DaysAffected(_HISTORY_DAYS + 7),
        ),
        market.cycles: ONWARD,
    },
    settings=["hull_white_volatility_pct", "hull_white_reversion"],
)
def convenience_yields(batch: Batch) -> Columns:
    """The newest issue's premium over the one before, and how much of it repo specialness explains."""
    rows = batch.without_gaps(batch.read("on_the_run/convenience_yields_issues"))
    if rows.empty:
        return {}
    rows = rows.merge(_outlook(batch), on=["date", "tenor_years"], how="left")
    rows = rows.join(_values(batch, rows[rows.specialness_bp.notna()]))
    for column, reason in (
        ("convenience_yield_bp", "the treasury_spline curve does not price both issues"),
        (
            "auction_part_bp",
            "the on-the-run issue's specialness is unobserved; load special repo rates or lending results",
        ),
        ("riskfree_convenience_bp", "the riskfree curve does not price the on-the-run issue"),
    ):
        batch.gap(rows.date[rows[column].isna()], column, reason)
    rows = rows.assign(
        liquidity_part_bp=rows.convenience_yield_bp - rows.auction_part_bp,
        days_left=(rows.next_issue_date - rows.date).dt.days,
    )
    return rows[computed_names(on_the_run.convenience_yields)]


@table_asset(
    on_the_run.liquidity_parameters, {on_the_run.convenience_yields: SAME_DAY, bonds.bond_analytics: SAME_DAY}
)
def liquidity_parameters(batch: Batch) -> Columns:
    """The paper's gamma0 and gamma1, with a coupon bond's duration for a zero's life."""
    fits = [
        (date, *pricing.fit_liquidity_parameters(day.modified_duration, day.liquidity_part_bp), len(day))
        for date, day in batch.read("on_the_run/liquidity_parameters_parts").groupby("date")
    ]
    return pd.DataFrame(fits, columns=computed_names(on_the_run.liquidity_parameters))
