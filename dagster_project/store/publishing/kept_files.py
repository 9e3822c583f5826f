"""Keeps a published file that holds more than the one that replaces it."""

import shutil
from contextlib import suppress
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from dagster_project import queries
from dagster_project.store.archive.lost_loads import loads_in, loads_in_file, shrunk, some_of
from dagster_project.store.connections import open_read_only
from dagster_project.store.home import Home, utc_now
from dagster_project.store.publishing.changed_readings import changed_readings


def _objects(connection: DuckDBPyConnection) -> set[tuple[str, ...]]:
    return set(queries.run(connection, "store/objects").fetchall())


def _may_hold_more(home: Home, working: DuckDBPyConnection) -> bool:
    try:
        with open_read_only(home.published) as published:
            return bool(_objects(published) - _objects(working))
    except duckdb.Error:  # a client has it open for writing, or it is damaged
        return True


def _log_of(file: Path) -> list[Path]:
    log = file.with_name(f"{file.name}.wal")
    return [log] if log.exists() and log.stat().st_size else []


def keep(home: Home, file: Path) -> Path:
    kept = home.kept / f"{utc_now():%Y-%m-%dT%H%M%S.%f}" / home.published.name
    kept.parent.mkdir(parents=True)
    for source, target in zip([file, *_log_of(file)], [kept, kept.with_name(f"{kept.name}.wal")], strict=False):
        try:  # a link takes no room, and gets what a client still writes
            target.hardlink_to(source)
        except OSError:
            shutil.copy(source, target)
    return kept


def _changed_readings(home: Home, working: DuckDBPyConnection) -> list[str]:
    with suppress(duckdb.Error), open_read_only(home.published) as published:
        return changed_readings(published, working)
    return []


def keep_if_it_holds_more(home: Home, working: DuckDBPyConnection, *, is_untouched: bool) -> list[str]:
    """Returns warnings. `is_untouched` says that the published file is this working database's last copy."""
    if not home.published.exists():
        return []
    changed = [] if is_untouched else _changed_readings(home, working)
    if not is_untouched and (names := shrunk(loads_in_file(home.published), loads_in(working))):
        reason = f"the warehouse that was replaced had more rows of {some_of(names)}"
    elif changed:
        reason = "the warehouse that was replaced had other rows of those files"
    elif _log_of(home.published) or (not is_untouched and _may_hold_more(home, working)):
        reason = "a client may have written to the warehouse that was replaced"
    else:
        return []
    return [*changed, f"{reason}; it is kept as {keep(home, home.published)}"]


def kept_files(home: Home) -> list[Path]:
    return sorted(home.kept.glob(f"*/{home.published.name}"))
