"""Tells Dagster what the published file holds when a command has built it, since commands keep no event log."""

from collections.abc import Iterator

import dagster as dg

from dagster_project.engine.feed_checks import check_key, freshness_result
from dagster_project.engine.table_assets import PUBLISHED, asset_key, check_results, extent
from dagster_project.settings import read_settings
from dagster_project.store.connections import is_outdated, open_published
from dagster_project.store.home import Home
from dagster_project.store.publishing.published_file import stamp
from dagster_project.store.staleness import SOURCES
from dagster_project.store.working.ddl import is_bookkeeping
from models import metadata

Event = dg.AssetMaterialization | dg.AssetCheckEvaluation


def _evaluation(key: dg.AssetKey, result: dg.AssetCheckResult) -> dg.AssetCheckEvaluation:
    name, severity, words = str(result.check_name), result.severity, result.description
    return dg.AssetCheckEvaluation(
        key, name, result.passed, result.metadata, severity=severity, description=words
    )


def unreported_events(instance: dg.DagsterInstance, home: Home) -> Iterator[Event]:
    latest, now = instance.get_latest_materialization_event(PUBLISHED), stamp(home)
    known = latest and latest.asset_materialization and latest.asset_materialization.metadata.get("stamp")
    if not home.published.exists() or (known and known.value == now):
        return
    with open_published(home, among_others=True) as connection:
        if is_outdated(connection):  # the next run builds it again
            return
        [(command,)] = connection.execute("select arg_max(command, run_id) from meta.runs").fetchall()
        built_by = {"built_by": f"tsydb {command}"}
        for table in metadata.tables.values():
            if is_bookkeeping(table):
                continue
            key, facts = asset_key(table), {} if table.info.get("is_view") else extent(connection, table)
            yield dg.AssetMaterialization(key, metadata=facts | built_by)
            yield from (_evaluation(key, result) for result in check_results(connection, table))
        settings = read_settings(home.settings_file)
        for source in SOURCES:
            yield _evaluation(
                check_key(source).asset_key, freshness_result(source, connection, home, settings, {})
            )
    yield dg.AssetMaterialization(PUBLISHED, metadata={"path": str(home.published), "stamp": now} | built_by)
