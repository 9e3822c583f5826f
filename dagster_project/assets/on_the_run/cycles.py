"""The auction cycle (Cherian, Jacquier and Jarrow, section 3)."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.store.writing import Columns
from models import market, on_the_run, richness
from pricing import event_time

cycle_starts = sql_asset(on_the_run.cycles, {market.auctions: SAME_DAY})
run_ranks = sql_asset(
    on_the_run.on_the_run,
    {
        on_the_run.cycles: ONWARD,
        market.auctions: ONWARD._replace(before=45),
        market.prices: SAME_DAY,
        market.calendar: SAME_DAY,
    },
)
repo_specialness = sql_asset(
    on_the_run.repo_specialness,
    {
        market.special_repo: SAME_DAY,
        market.securities_lending: SAME_DAY,
        market.repo_rates: DaysAffected(7),
        market.securities: ONWARD,
    },
)
benchmark_convenience = sql_asset(
    on_the_run.benchmark_convenience,
    {richness.richness: SAME_DAY, on_the_run.on_the_run: SAME_DAY, market.auctions: DaysAffected(45)},
)


def _cycles(batch: Batch) -> Iterator[dict[str, Any]]:
    windows = list(batch.read("on_the_run/auction_cycle_windows").groupby(["tenor_years", "event_anchor"]))
    for measure in ("convenience_yield", "specialness"):
        observed = batch.read(f"on_the_run/auction_cycle_{measure}")
        by_tenor: dict[Any, pd.DataFrame] = dict(iter(observed.groupby("tenor_years")))
        for (tenor, anchor), own in windows:
            if tenor in by_tenor:
                days, paths = event_time.paths_around(
                    own.day_zero.to_numpy(),
                    own.first_event_day.to_numpy(),
                    own.last_event_day.to_numpy(),
                    by_tenor[tenor].market_day_number.to_numpy(),
                    by_tenor[tenor].value_bp.to_numpy(),
                )
                about = {"measure": measure, "tenor_years": tenor, "event_anchor": anchor}
                if len(paths):
                    yield about | event_time.across_cycles(days, paths)


@table_asset(
    on_the_run.auction_cycle,
    dict.fromkeys(
        [
            on_the_run.convenience_yields,
            on_the_run.repo_specialness,
            on_the_run.on_the_run,
            on_the_run.cycles,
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
