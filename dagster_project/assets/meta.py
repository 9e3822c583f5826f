"""The data dictionary, and the last step of every run."""

from collections.abc import Iterator
from typing import Any

import dagster as dg
import sqlalchemy as sa

from dagster_project.engine.batch import Batch
from dagster_project.engine.checks import blocking_failures
from dagster_project.engine.query_inputs import tables_read_by
from dagster_project.engine.recipe import RECIPES
from dagster_project.engine.table_assets import asset_key, described, note_if_unpublished, table_asset
from dagster_project.errors import ReportedError, TsydbError
from dagster_project.outputs.postgres import mirror_if_changed
from dagster_project.store.intake.fill_raw_tables import backlog
from dagster_project.store.publishing.publication import publish
from dagster_project.store.publishing.published_file import stamp
from dagster_project.store.warehouse import Warehouse
from dagster_project.store.working.ddl import is_bookkeeping
from dagster_project.store.working.writing import Columns, records
from models import meta, metadata
from models.dictionary import dictionary_rows


@table_asset(meta.data_dictionary, {}, all_days_at_once=True)
def data_dictionary(batch: Batch) -> Columns:
    """Every column's unit and meaning, from the declarations."""
    return records(dictionary_rows())


_VIEWS = {asset_key(table): table for table in metadata.tables.values() if table.info.get("is_view")}


def _view_spec(view: sa.Table) -> dg.AssetSpec:
    sources = (metadata.tables[name] for name in sorted(tables_read_by(f"from {view.fullname}")))
    return dg.AssetSpec(**described(view), deps=map(asset_key, sources), description=view.comment)


@dg.multi_asset(specs=list(map(_view_spec, _VIEWS.values())), can_subset=True)
def views(context: dg.AssetExecutionContext) -> Iterator[Any]:
    """A view stores nothing, so it is up to date as soon as its tables are."""
    note = note_if_unpublished(context)
    yield from (
        dg.MaterializeResult(asset_key=key, metadata=note)
        for key in _VIEWS
        if key in context.selected_asset_keys
    )


_TABLES = [table for table in metadata.tables.values() if not is_bookkeeping(table)]


@dg.asset(deps=[asset_key(table) for table in _TABLES], group_name="meta", kinds={"duckdb"})
def published(context: dg.AssetExecutionContext, warehouse: dg.ResourceParam[Warehouse]) -> Iterator[Any]:
    """treasury.duckdb, swapped in whole if every table is up to date and no blocking check fails."""
    with warehouse.recording_failure():
        outdated = ["raw.*"] * any(backlog(warehouse)) + [
            table.fullname
            for table, recipe in RECIPES.items()
            if recipe.outdated_days(warehouse.changes, warehouse.settings)
        ]
        if outdated:
            raise TsydbError(
                f"not published, since these tables are out of date: {', '.join(outdated)}. "
                "Run the job build, which computes them and publishes"
            )
        if failures := blocking_failures(warehouse.connection):
            raise TsydbError("\n".join(failures))
        publish(warehouse)
    if warehouse.settings.sync_url:
        try:
            mirror_if_changed(warehouse.home, warehouse.settings, warehouse.progress)
        except TsydbError as error:
            warehouse.problems.append(str(error))
    for warning in warehouse.warnings:
        context.log.warning(warning)
    facts = {"path": str(warehouse.home.published), "status": warehouse.status, "stamp": stamp(warehouse.home)}
    yield dg.MaterializeResult(metadata=facts)
    if warehouse.problems:  # the good files and feeds are published, and the run still shows as failed
        raise ReportedError("\n".join(warehouse.problems))
