"""Tells Dagster what the published file holds when a command has built it, since commands keep no event log."""

from collections.abc import Iterable, Iterator

import dagster as dg

from dagster_project.engine.feed_checks import check_key, download_result, freshness_result
from dagster_project.engine.table_assets import PUBLISHED, check_results, extent
from dagster_project.settings import read_settings
from dagster_project.store.archive.download_state import DownloadState
from dagster_project.store.connections import is_outdated, open_published
from dagster_project.store.home import Home
from dagster_project.store.publishing.published_file import stamp
from dagster_project.store.staleness import SOURCES
from models import metadata

Event = dg.AssetMaterialization | dg.AssetCheckEvaluation
_FILES_BY_SOURCE = (
    "select if(origin = 'download', split_part(file_name, '/', 1), origin), count(*) from meta.loads "
    "where withdrawn_at is null group by 1"
)


def _evaluation(key: dg.AssetKey, result: dg.AssetCheckResult) -> dg.AssetCheckEvaluation:
    name, severity, words = str(result.check_name), result.severity, result.description
    return dg.AssetCheckEvaluation(
        key, name, result.passed, result.metadata, severity=severity, description=words
    )


def unreported_events(
    instance: dg.DagsterInstance, home: Home, inputs_first: Iterable[dg.AssetKey]
) -> Iterator[Event]:
    """In that order, since Dagster calls an asset stale if it hears of an input later."""
    latest, now = instance.get_latest_materialization_event(PUBLISHED), stamp(home)
    known = latest and latest.asset_materialization and latest.asset_materialization.metadata.get("stamp")
    if not home.published.exists() or (known and known.value == now):
        return
    with open_published(home, among_others=True) as connection:
        if is_outdated(connection):  # the next run builds it again
            return
        [(command,)] = connection.execute("select arg_max(command, run_id) from meta.runs").fetchall()
        built_by, failures = {"built_by": f"tsydb {command}"}, DownloadState(home).failures
        files = dict(connection.execute(_FILES_BY_SOURCE).fetchall())
        for key in (key for key in inputs_first if key != PUBLISHED):
            if (table := metadata.tables.get(".".join(key.path))) is not None:
                facts = {} if table.info.get("is_view") else extent(connection, table)
                results = check_results(connection, table)
            else:  # the inbox, or a download
                facts, failure = {"files_held": files.get(key.path[-1], 0)}, failures.get(key.path[-1])
                results = [download_result(failure)] if key.has_prefix(["downloads"]) else []
            yield dg.AssetMaterialization(key, metadata=facts | built_by)
            yield from (_evaluation(key, result) for result in results)
        settings = read_settings(home.settings_file)
        for source in SOURCES:
            yield _evaluation(
                check_key(source).asset_key, freshness_result(source, connection, home, settings, failures)
            )
    yield dg.AssetMaterialization(PUBLISHED, metadata={"path": str(home.published), "stamp": now} | built_by)
