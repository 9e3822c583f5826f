"""Richness across the market, and the studies of Fleckenstein and Longstaff, Treasury Richness."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dagster_project.assets.batch import Batch
from dagster_project.assets.declaring import sql_asset, table_asset
from dagster_project.assets.distributions import describe
from dagster_project.store.changes import ONWARD, SAME_DAY, Reach
from dagster_project.store.writing import Columns
from models import analytics, market, studies

_GROUP = "richness_studies"
_WINDOWS = {"richness_397_days": 10} | {f"richness_{years}_years": 20 for years in (2, 3, 4, 5, 7, 10)}

outstanding = sql_asset(
    studies.outstanding, {market.auctions: SAME_DAY, market.amounts_outstanding: SAME_DAY}, _GROUP
)
richness_summary = sql_asset(
    studies.richness_summary, {analytics.richness: SAME_DAY, studies.outstanding: ONWARD}, _GROUP
)
richness_market = sql_asset(
    studies.richness_market, {studies.richness_summary: SAME_DAY, market.debt_totals: Reach(62)}, _GROUP
)
note_ages = sql_asset(
    studies.note_ages,
    {analytics.richness: Reach(before=31), market.securities: ONWARD._replace(before=31)},
    _GROUP,
)
richness_by_age = sql_asset(studies.richness_by_age, {studies.note_ages: SAME_DAY}, _GROUP)
security_months = sql_asset(
    studies.security_months,
    {
        analytics.richness: Reach(35),
        market.calendar: SAME_DAY,
        **dict.fromkeys([market.securities, market.auctions, studies.outstanding], ONWARD),
    },
    _GROUP,
)
event_changes = sql_asset(
    studies.event_changes,
    {analytics.richness: Reach(75), market.securities: ONWARD, market.calendar: SAME_DAY},
    _GROUP,
)


@table_asset(studies.richness_statistics, {studies.richness_summary: SAME_DAY}, whole=True)
def richness_statistics(batch: Batch) -> Columns:
    """The paper's tables 3 and 4."""
    means = batch.read("analytics/richness_means").melt("maturity_bucket", var_name="measure")
    if means.empty:
        return {}
    found = pd.DataFrame([describe(values) for values in means.pop("value")])
    return means.join(found[found["count"] > 0], how="inner").rename(columns={"count": "day_count"})


@table_asset(studies.richness_correlations, {studies.richness_summary: SAME_DAY}, whole=True)
def richness_correlations(batch: Batch) -> Columns:
    """The paper's table 5."""
    ends = batch.read("analytics/month_end_richness")
    if ends.empty:
        return {}
    monthly = ends.pivot(index="month", columns="maturity_bucket", values="richness_bp")
    changes = monthly.reindex(range(ends.month.min(), ends.month.max() + 1)).diff()
    known = changes.notna().astype(int)
    pairs = pd.DataFrame(
        {"correlation": changes.corr(min_periods=6).stack(), "month_count": (known.T @ known).stack()}
    )
    return pairs.rename_axis(["maturity_bucket", "other_bucket"]).reset_index()


def _mean_and_error(paths: NDArray[Any], clusters: NDArray[Any]) -> tuple[Any, Any]:
    """Securities that cross on one date share its news, so each cluster of rows counts as one observation."""
    sums = np.add.reduceat(paths - paths.mean(axis=0), clusters)
    variance = (sums**2).sum(axis=0) / len(paths) ** 2 * len(clusters) / (len(clusters) - 1)
    return paths.mean(axis=0), np.where(variance > 0, np.sqrt(variance), np.nan)


def _studies(batch: Batch) -> Iterator[pd.DataFrame]:
    events = batch.read("analytics/event_paths")
    for study, reach in _WINDOWS.items():
        days = np.arange(-reach, reach + 1)
        own = events[events.study == study]
        _, clusters = np.unique(own.event_date.to_numpy(), return_index=True)
        if len(clusters) < 2:
            batch.gap(None, study, "under two events have richness through their whole window")
            continue
        paths = np.array(own.changes_bp.tolist())
        change, change_error = _mean_and_error(paths, clusters)
        total, error = _mean_and_error(paths.cumsum(axis=1), clusters)
        yield pd.DataFrame({"study": study, "event_day": days, "event_count": len(paths)}).assign(
            change_bp=change,
            change_t_stat=change / change_error,
            cumulative_change_bp=total,
            standard_error_bp=error,
            t_stat=total / error,
        )


@table_asset(studies.event_studies, {studies.event_changes: SAME_DAY}, whole=True)
def event_studies(batch: Batch) -> Columns:
    """The paper's tables 8 and 12, on the securities that are priced through the whole window."""
    parts = list(_studies(batch))
    return pd.concat(parts) if parts else {}
