"""The auction cycle (Cherian, Jacquier and Jarrow, section 3)."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from dagster_project.assets import event_time
from dagster_project.assets.batch import Batch
from dagster_project.assets.declaring import sql_asset, table_asset
from dagster_project.store.changes import ONWARD, SAME_DAY, Reach
from dagster_project.store.writing import Columns
from models import analytics, cycles, market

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


def _cycles(batch: Batch) -> Iterator[dict[str, Any]]:
    windows = list(batch.read("analytics/cycle_windows").groupby(["tenor_years", "event_anchor"]))
    for measure in ("convenience_yield", "specialness"):
        observed = batch.read(f"analytics/cycle_{measure}")
        by_tenor: dict[Any, pd.DataFrame] = dict(iter(observed.groupby("tenor_years")))
        for (tenor, anchor), own in windows:
            if tenor in by_tenor:
                days, paths = event_time.paths_around(own, by_tenor[tenor])
                about = {"measure": measure, "tenor_years": tenor, "event_anchor": anchor}
                if len(paths):
                    yield about | event_time.across_cycles(days, paths)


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
    parts = list(_cycles(batch))
    if not any(part["measure"] == "specialness" for part in parts):
        batch.gap(None, "specialness", "no special repo rates or lending fees of on-the-run issues are loaded")
    return pd.concat(map(pd.DataFrame, parts)) if parts else {}
