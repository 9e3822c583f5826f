"""The data dictionary, and the last step of every run."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from dagster_project.engine.batch import Batch
from dagster_project.engine.checks import blocking_failures
from dagster_project.engine.recipe import RECIPES
from dagster_project.engine.table_assets import asset_key, table_asset
from dagster_project.errors import ReportedError, TsydbError
from dagster_project.outputs.postgres import mirror_if_changed
from dagster_project.store.ddl import is_bookkeeping, tables
from dagster_project.store.warehouse import Warehouse
from dagster_project.store.writing import Columns, records
from models import meta
from models.dictionary import dictionary_rows


@table_asset(meta.data_dictionary, {}, all_days_at_once=True)
def data_dictionary(batch: Batch) -> Columns:
    """Every column's unit and meaning, from the declarations."""
    return records(dictionary_rows())


_TABLES = [table for table in tables() if not is_bookkeeping(table)]


@dg.asset(deps=[asset_key(table) for table in _TABLES], group_name="meta", kinds={"duckdb"})
def published(context: dg.AssetExecutionContext, warehouse: dg.ResourceParam[Warehouse]) -> Iterator[Any]:
    """treasury.duckdb, swapped in whole if every table is up to date and no blocking check fails."""
    with warehouse.recording_failure():
        outdated = [
            table.fullname
            for table, recipe in RECIPES.items()
            if recipe.outdated_days(warehouse.changes, warehouse.settings)
        ]
        if outdated:
            raise TsydbError(f"not published, since these tables are out of date: {', '.join(outdated)}")
        if failures := blocking_failures(warehouse.connection):
            raise TsydbError("\n".join(failures))
        warehouse.publish()
    if warehouse.settings.sync_url:
        try:
            mirror_if_changed(warehouse.home, warehouse.settings, warehouse.progress)
        except TsydbError as error:
            warehouse.problems.append(str(error))
    for warning in warehouse.warnings:
        context.log.warning(warning)
    yield dg.MaterializeResult(metadata={"path": str(warehouse.home.published), "status": warehouse.status})
    if warehouse.problems:  # the good files and feeds are published, and the run still shows as failed
        raise ReportedError("\n".join(warehouse.problems))
