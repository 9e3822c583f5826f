"""Loads and withdrawals that a database has and the archive does not. A publish would undo them for good."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import duckdb

from dagster_project.errors import TsydbError
from dagster_project.store.archive.stored_files import Archive
from dagster_project.store.connections import open_read_only


class HeldLoad(NamedTuple):
    file_name: str
    row_count: int
    is_withdrawn: bool


HeldLoads = Mapping[tuple[int, str], HeldLoad]  # by load_id and hash


def loads_in(connection: duckdb.DuckDBPyConnection) -> HeldLoads:
    rows = connection.execute(
        "select load_id, sha256, file_name, row_count, withdrawn_at is not null "
        "from meta.loads order by load_id"
    )
    return {(load_id, sha256): HeldLoad(*facts) for load_id, sha256, *facts in rows.fetchall()}


def loads_in_file(file: Path) -> HeldLoads:
    """None if it is absent, damaged or held by a writer. A publish keeps such a file anyway."""
    with suppress(duckdb.Error), open_read_only(file) as connection:
        return loads_in(connection)
    return {}


def unarchived(held: HeldLoads, archive: Archive) -> HeldLoads:
    logged = archive.loads.hashes()
    return {
        (load_id, sha256): load
        for (load_id, sha256), load in held.items()
        if load.row_count and not load.is_withdrawn and logged.get(load_id) != sha256
    }


def unlogged_withdrawals(held: HeldLoads, archive: Archive) -> dict[int, str]:
    counting = archive.loads.hashes(held_only=True)
    return {
        load_id: load.file_name
        for (load_id, sha256), load in held.items()
        if load.is_withdrawn and counting.get(load_id) == sha256
    }


def some_of(names: list[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3:,} more" if len(names) > 3 else "")


def refuse_unarchived(held: HeldLoads, archive: Archive) -> None:
    if names := [load.file_name for load in unarchived(held, archive).values()]:
        raise TsydbError(
            f"the archive in {archive.folder} lacks files that the warehouse has ({some_of(names)}), so "
            "nothing was changed. Restore the archive from a backup. If there is none, tsydb rebuild "
            "--drop-missing goes on without them, and keeps the present warehouse in the folder kept"
        )
    if names := list(unlogged_withdrawals(held, archive).values()):
        raise TsydbError(
            f"the log in {archive.folder} no longer says that {some_of(names)} was withdrawn, "
            "so nothing was changed. Restore the log from a backup. If there is none, tsydb rebuild "
            "--drop-missing logs the withdrawal again"
        )


def shrunk(published: HeldLoads, working: HeldLoads) -> list[str]:
    """The published loads that would have fewer rows, or none, for a cause other than their withdrawal."""
    return [
        load.file_name
        for key, load in published.items()
        if not load.is_withdrawn and load.row_count > (working[key].row_count if key in working else 0)
    ]
