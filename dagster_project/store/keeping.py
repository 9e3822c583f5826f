"""Keeps a published file that a client has written to, since the next publish replaces it whole."""

import shutil
from pathlib import Path

from duckdb import DuckDBPyConnection

from dagster_project import queries
from dagster_project.errors import TsydbError
from dagster_project.store.connections import open_published
from dagster_project.store.home import Home, utc_now


def _objects(connection: DuckDBPyConnection) -> set[tuple[str, ...]]:
    return set(queries.run(connection, "status/objects").fetchall())


def _may_hold_more(home: Home, working: DuckDBPyConnection) -> bool:
    try:
        with open_published(home) as published:
            return bool(_objects(published) - _objects(working))
    except TsydbError:  # a client has it open for writing, or it is damaged
        return True


def keep_clients_work(home: Home, working: DuckDBPyConnection, *, is_untouched: bool) -> Path | None:
    """Returns where the published file is kept, if it had to be."""
    log = home.published_log
    has_log = log.exists() and log.stat().st_size > 0
    if not home.published.exists() or not (has_log or (not is_untouched and _may_hold_more(home, working))):
        return None
    kept = home.kept / f"{utc_now():%Y-%m-%dT%H%M%S.%f}" / home.published.name
    kept.parent.mkdir(parents=True)
    for file in [home.published, log] if has_log else [home.published]:
        try:  # a link takes no room, and gets what the client still writes
            kept.with_name(file.name).hardlink_to(file)
        except OSError:
            shutil.copy(file, kept.parent)
    return kept


def kept_files(home: Home) -> list[Path]:
    return sorted(home.kept.glob(f"*/{home.published.name}"))
