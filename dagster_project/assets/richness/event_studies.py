"""Richness around the day when a note's remaining life falls to a threshold."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.store.working.writing import Columns
from models import market, richness
from pricing.event_time import mean_and_error, placebo_p_value

_WINDOWS = {"richness_397_days": 10} | {f"richness_{years}_years": 20 for years in (2, 3, 4, 5, 7, 10)}
event_changes = sql_asset(
    richness.event_changes,
    {richness.richness: DaysAffected(75), market.securities: ONWARD, market.calendar: SAME_DAY},
)


class _Crossings(NamedTuple):
    changes_bp: NDArray[Any]  # a row an event and a column a day
    clusters: NDArray[Any]


def _crossings(events: pd.DataFrame) -> dict[str, _Crossings]:
    """Each study that has events on two or more dates."""
    found = {}
    for study, own in events.groupby("study"):
        clusters, dates = pd.factorize(own.event_date)
        if len(dates) >= 2:
            found[str(study)] = _Crossings(np.array(own.changes_bp.tolist()), clusters)
    return found


def _placebo_t_stats(crossings: dict[str, _Crossings], reach: int) -> Any:
    """A row a placebo, and a column a day of a window of that reach."""
    rows = []
    for study, (changes, clusters) in crossings.items():
        if study not in _WINDOWS:
            middle = changes.shape[1] // 2
            rows.append(
                np.divide(
                    *mean_and_error(changes[:, middle - reach : middle + reach + 1].cumsum(axis=1), clusters)
                )
            )
    return np.reshape(rows, (-1, 2 * reach + 1))


def _studies(batch: Batch, kind: str) -> Iterator[pd.DataFrame]:
    crossings = _crossings(batch.read("richness/event_studies_paths", is_adjusted=bool(kind)))
    placebos = {reach: _placebo_t_stats(crossings, reach) for reach in set(_WINDOWS.values())}
    for study, reach in _WINDOWS.items():
        if study not in crossings:
            batch.gap(None, kind + study, "under two events have this measure through their whole window")
            continue
        changes, clusters = crossings[study]
        change, change_error = mean_and_error(changes, clusters)
        total, error = mean_and_error(changes.cumsum(axis=1), clusters)
        p_value = placebo_p_value(total / error, placebos[reach])
        if np.isnan(p_value).all():
            batch.gap(None, kind + study, "no placebo_p_value: too few other thresholds have events")
        yield pd.DataFrame({"study": kind + study, "event_day": np.arange(-reach, reach + 1)}).assign(
            event_count=len(changes),
            change_bp=change,
            change_t_stat=change / change_error,
            cumulative_change_bp=total,
            standard_error_bp=error,
            t_stat=total / error,
            placebo_p_value=p_value,
        )


@table_asset(richness.event_studies, {richness.event_changes: SAME_DAY}, all_days_at_once=True)
def event_studies(batch: Batch) -> Columns:
    """The paper's tables 8 and 12, on the securities that are priced through the whole window."""
    parts = [*_studies(batch, ""), *_studies(batch, "credit_adjusted_")]
    return pd.concat(parts) if parts else {}
