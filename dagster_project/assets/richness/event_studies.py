"""Richness around the day when a note's remaining life falls to a threshold."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.store.writing import Columns
from models import market, richness
from pricing.event_time import mean_and_error

_WINDOWS = {"richness_397_days": 10} | {f"richness_{years}_years": 20 for years in (2, 3, 4, 5, 7, 10)}
event_changes = sql_asset(
    richness.event_changes,
    {richness.richness: DaysAffected(75), market.securities: ONWARD, market.calendar: SAME_DAY},
)


def _studies(batch: Batch) -> Iterator[pd.DataFrame]:
    events = batch.read("richness/event_studies_paths")
    for study, reach in _WINDOWS.items():
        days = np.arange(-reach, reach + 1)
        own = events[events.study == study]
        clusters, dates = pd.factorize(own.event_date)
        if len(dates) < 2:
            batch.gap(None, study, "under two events have richness through their whole window")
            continue
        paths = np.array(own.changes_bp.tolist())
        change, change_error = mean_and_error(paths, clusters)
        total, error = mean_and_error(paths.cumsum(axis=1), clusters)
        yield pd.DataFrame({"study": study, "event_day": days, "event_count": len(paths)}).assign(
            change_bp=change,
            change_t_stat=change / change_error,
            cumulative_change_bp=total,
            standard_error_bp=error,
            t_stat=total / error,
        )


@table_asset(richness.event_studies, {richness.event_changes: SAME_DAY}, all_days_at_once=True)
def event_studies(batch: Batch) -> Columns:
    """The paper's tables 8 and 12, on the securities that are priced through the whole window."""
    parts = list(_studies(batch))
    return pd.concat(parts) if parts else {}
