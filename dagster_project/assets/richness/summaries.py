"""Richness across the market, as in Fleckenstein and Longstaff, Treasury Richness."""

import pandas as pd

from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.store.working.writing import Columns
from models import debt, market, richness
from pricing.distributions import describe

richness_summary = sql_asset(
    richness.richness_summary,
    {richness.richness: SAME_DAY, debt.outstanding: ONWARD, market.securities: ONWARD},
)
richness_market = sql_asset(
    richness.richness_market, {richness.richness_summary: SAME_DAY, debt.debt_totals: DaysAffected(62)}
)
note_ages = sql_asset(
    richness.note_ages,
    {richness.richness: DaysAffected(before=31), market.securities: ONWARD._replace(before=31)},
)
richness_by_age = sql_asset(richness.richness_by_age, {richness.note_ages: SAME_DAY})


@table_asset(richness.richness_statistics, {richness.richness_summary: SAME_DAY}, all_days_at_once=True)
def richness_statistics(batch: Batch) -> Columns:
    """The paper's tables 3 and 4."""
    means = batch.read("richness/richness_statistics_means").melt("maturity_bucket", var_name="measure")
    if means.empty:
        return {}
    found = pd.DataFrame([describe(values) for values in means.pop("value")])
    return means.join(found[found["count"] > 0], how="inner").rename(columns={"count": "day_count"})


@table_asset(richness.richness_correlations, {richness.richness_summary: SAME_DAY}, all_days_at_once=True)
def richness_correlations(batch: Batch) -> Columns:
    """The paper's table 5."""
    ends = batch.read("richness/richness_correlations_month_ends")
    if ends.empty:
        return {}
    pairs = {}
    for kind in ("", "credit_adjusted_"):
        monthly = ends.pivot(index="month", columns="maturity_bucket", values=f"{kind}richness_bp")
        changes = monthly.reindex(range(ends.month.min(), ends.month.max() + 1)).diff()
        known = changes.notna().astype(int)
        pairs[f"{kind}correlation"] = changes.corr(min_periods=6).stack()
        pairs[f"{kind}month_count"] = (known.T @ known).stack()
    return pd.DataFrame(pairs).rename_axis(["maturity_bucket", "other_bucket"]).reset_index()
