"""From the publishers and the inbox to the archive, and from there to the raw tables."""

from collections.abc import Iterator
from typing import Any

import dagster as dg
import sqlalchemy as sa

from dagster_project.engine.feed_checks import download_result
from dagster_project.engine.table_assets import (
    DateRange,
    asset_key,
    described,
    extent,
    note_if_unpublished,
    steps_of_run,
)
from dagster_project.feeds.publishers.fetchers import FETCHERS, Fetcher
from dagster_project.store.intake.downloads import Wanted, download
from dagster_project.store.intake.fill_raw_tables import fill_raw_tables
from dagster_project.store.intake.inbox import take_inbox
from dagster_project.store.intake.second_tries import try_again_after_withdrawals, try_repeats_again
from dagster_project.store.warehouse import Warehouse
from dagster_project.store.working.corrections import rows_left_behind
from dagster_project.store.working.ddl import raw_tables


def _feeds_of_run(context: dg.AssetExecutionContext) -> Iterator[Wanted]:
    """The first of a run's download assets fetches for all of them, so that no publisher waits for another."""
    configs: Any = context.run.run_config.get("ops", {})
    for fetcher in FETCHERS:
        if (step := f"downloads__{fetcher.name}") in steps_of_run(context):
            yield Wanted(fetcher, *DateRange(**configs.get(step, {}).get("config", {})).days())


def _download_asset(fetcher: Fetcher) -> dg.AssetsDefinition:
    key = dg.AssetKey(["downloads", fetcher.name])

    @dg.asset(
        key=key,
        description=fetcher.description,
        group_name="raw",
        check_specs=[
            dg.AssetCheckSpec("succeeded", asset=key, description="Every request got a usable reply.")
        ],
    )
    def fetch(
        context: dg.AssetExecutionContext, config: DateRange, warehouse: dg.ResourceParam[Warehouse]
    ) -> dg.MaterializeResult:  # type: ignore[type-arg]
        with warehouse.recording_failure():
            feeds = {wanted.fetcher.name: wanted for wanted in _feeds_of_run(context)}
            feeds[fetcher.name] = Wanted(fetcher, *config.days())
            download(warehouse, (wanted for name, wanted in feeds.items() if name not in warehouse.downloaded))
        requests, failure = warehouse.downloaded[fetcher.name]
        facts: dict[str, Any] = {"requests": requests, **note_if_unpublished(context)}
        return dg.MaterializeResult(metadata=facts, check_results=[download_result(failure)])

    return fetch


downloads = [_download_asset(fetcher) for fetcher in FETCHERS]


@dg.asset(group_name="raw")
def inbox(context: dg.AssetExecutionContext, warehouse: dg.ResourceParam[Warehouse]) -> Any:
    """Files that users drop into the home's inbox folder. They stay there."""
    with warehouse.recording_failure():
        take_inbox(warehouse)
    return dg.MaterializeResult(metadata={"new_files": len(warehouse.given), **note_if_unpublished(context)})


def _sources_of(table: sa.Table) -> list[dg.AssetKey]:
    return [
        inbox.key,
        *(dg.AssetKey(["downloads", fetcher.name]) for fetcher in FETCHERS if table in fetcher.tables),
    ]


@dg.multi_asset(
    specs=[
        dg.AssetSpec(**described(table), deps=_sources_of(table), description=table.comment)
        for table in raw_tables()
    ],
    can_subset=True,
)
def raw_rows(context: dg.AssetExecutionContext, warehouse: dg.ResourceParam[Warehouse]) -> Iterator[Any]:
    """Reads every archived file that has not been read yet."""
    with warehouse.recording_failure():
        if missing := warehouse.archive.missing():
            raise warehouse.archive.loss_of(missing)
        fill_raw_tables(warehouse, warehouse.progress)
        warehouse.given = try_repeats_again(warehouse, warehouse.given)
        try_again_after_withdrawals(warehouse)
    reasons = warehouse.refusals()
    for load in warehouse.given:
        if load.load_id in reasons:
            warehouse.problems.append(f"{load.name} was refused: {reasons[load.load_id]}")
            context.log.warning(warehouse.problems[-1])
        elif load.load_id > warehouse.known_id:
            warehouse.warnings += filter(
                None, [rows_left_behind(warehouse.connection, warehouse.archive, load)]
            )
    note = note_if_unpublished(context)
    for table in raw_tables():
        if (key := asset_key(table)) in context.selected_asset_keys:
            yield dg.MaterializeResult(asset_key=key, metadata=extent(warehouse.connection, table) | note)
