"""The auction cycle (Cherian, Jacquier and Jarrow, section 3)."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from dagster_project.assets.batch import Batch
from dagster_project.assets.declaring import sql_asset, table_asset
from dagster_project.store.changes import ONWARD, SAME_DAY, Reach
from dagster_project.store.writing import Columns
from models import analytics, cycles, market

_STRETCHES = ["long_before_bp", "just_before_bp", "just_after_bp", "long_after_bp"]
_FEWEST_CYCLES = 5

cycle_starts = sql_asset(cycles.cycles, {market.auctions: SAME_DAY}, "cycles")
on_the_run = sql_asset(
    cycles.on_the_run,
    {
        cycles.cycles: ONWARD,
        market.auctions: ONWARD._replace(before=45),
        market.prices: SAME_DAY,
        market.calendar: SAME_DAY,
    },
    "cycles",
)
repo_specialness = sql_asset(
    cycles.repo_specialness,
    {
        market.special_repo: SAME_DAY,
        market.securities_lending: SAME_DAY,
        market.repo_rates: Reach(7),
        market.securities: ONWARD,
    },
    "cycles",
)
benchmark_convenience = sql_asset(
    cycles.benchmark_convenience,
    {analytics.richness: SAME_DAY, cycles.on_the_run: SAME_DAY, market.auctions: Reach(45)},
    "cycles",
)


def _flatness(means: pd.DataFrame) -> tuple[float, float]:
    """Days of one cycle are far from independent, so each cycle counts as one observation of four means."""
    contrasts = np.diff(means.dropna().to_numpy(), axis=1)
    count, size = contrasts.shape
    if count < _FEWEST_CYCLES or np.linalg.matrix_rank(np.cov(contrasts.T), tol=1e-12) < size:
        return np.nan, np.nan
    t_squared = count * contrasts.mean(axis=0) @ np.linalg.solve(np.cov(contrasts.T), contrasts.mean(axis=0))
    f_stat = (count - size) / (size * (count - 1)) * t_squared
    return f_stat, fdtrc(size, count - size, f_stat)


@table_asset(
    cycles.auction_cycle,
    dict.fromkeys(
        [cycles.convenience_yields, cycles.repo_specialness, cycles.on_the_run, cycles.cycles, market.calendar],
        SAME_DAY,
    ),
    whole=True,
)
def auction_cycle(batch: Batch) -> Columns:
    """Specialness and convenience yield in event time, with a test that the cycle is flat."""
    rows, cycle = batch.read("analytics/cycle_statistics"), ["measure", "tenor_years", "event_anchor"]
    if not (rows.measure == "specialness").any():
        batch.gap(None, "specialness", "no special repo rates or lending fees of on-the-run issues are loaded")
    if rows.empty:
        return {}
    tests: list[Any] = [(*name, *_flatness(own)) for name, own in rows.groupby(cycle)[_STRETCHES]]
    days = rows[rows.event_day.notna()].drop(columns=["anchor_date", *_STRETCHES])
    return days.merge(pd.DataFrame(tests, columns=[*cycle, "flat_f_stat", "flat_p_value"]), on=cycle)
