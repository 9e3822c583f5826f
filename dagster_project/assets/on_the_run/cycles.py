"""The auction cycle (Cherian, Jacquier and Jarrow, section 3)."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.store.working.writing import Columns
from models import debt, market, on_the_run, richness
from pricing import event_time
from pricing.distributions import describe

repo_specialness = sql_asset(
    on_the_run.repo_specialness,
    {
        market.special_repo: SAME_DAY,
        market.securities_lending: SAME_DAY,
        market.repo_rates: DaysAffected(7),
        market.securities: ONWARD,
        debt.fed_holdings: DaysAffected(10),
        market.auctions: DaysAffected(45),
    },
)
benchmark_convenience = sql_asset(
    on_the_run.benchmark_convenience,
    {richness.richness: SAME_DAY, market.on_the_run: SAME_DAY, market.auctions: DaysAffected(45)},
)


def _paths(windows: pd.DataFrame, observed: pd.DataFrame, column: str) -> tuple[Any, Any]:
    return event_time.paths_around(
        windows.day_zero.to_numpy(),
        windows.first_event_day.to_numpy(),
        windows.last_event_day.to_numpy(),
        observed.market_day_number.to_numpy(),
        observed[column].to_numpy(),
    )


def _cycles(batch: Batch) -> Iterator[dict[str, Any]]:
    windows = list(batch.read("on_the_run/auction_cycle_windows").groupby(["tenor_years", "event_anchor"]))
    for measure in ("convenience_yield", "specialness"):
        observed = batch.read(f"on_the_run/auction_cycle_{measure}")
        by_tenor: dict[Any, pd.DataFrame] = dict(iter(observed.groupby("tenor_years")))
        for (tenor, anchor), own in windows:
            if tenor not in by_tenor:
                continue
            days, paths = _paths(own, by_tenor[tenor], "value_bp")
            if not len(paths):
                continue
            part: dict[str, Any] = {"measure": measure, "tenor_years": tenor, "event_anchor": anchor}
            part |= event_time.across_cycles(days, paths) | {"borrowed_share_pct": np.nan}
            if measure == "specialness" and len(borrowed := _paths(own, by_tenor[tenor], "borrowed_pct")[1]):
                part["borrowed_share_pct"] = describe(borrowed.T[np.isin(days, part["event_day"])])["mean"]
            yield part


@table_asset(
    on_the_run.auction_cycle,
    dict.fromkeys(
        [
            on_the_run.convenience_yields,
            on_the_run.repo_specialness,
            market.on_the_run,
            market.cycles,
            market.calendar,
        ],
        SAME_DAY,
    ),
    all_days_at_once=True,
)
def auction_cycle(batch: Batch) -> Columns:
    """Specialness and convenience yield in event time, with a test that the cycle is flat."""
    parts = list(_cycles(batch))
    if not any(part["measure"] == "specialness" for part in parts):
        batch.gap(None, "specialness", "no special repo rates or lending fees of on-the-run issues are loaded")
    return pd.concat(map(pd.DataFrame, parts)) if parts else {}
