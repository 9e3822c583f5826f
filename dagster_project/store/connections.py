"""Opens DuckDB files, always without network access."""

from pathlib import Path
from typing import Any

import duckdb

from dagster_project.errors import TsydbError
from dagster_project.store.code_version import method_version
from dagster_project.store.home import Home

OUTDATED = "the published file is from another version of tsydb; tsydb run --offline brings it up to date"
# These belong to the whole database, so changing one while another thread queries can crash the process.
_CONFIG: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    # It gives wrong rows on a table with deleted ones, as in the working file or one of an earlier release.
    "disabled_optimizers": "row_group_pruner",
}


def _prepared(connection: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyConnection:
    """Applies the settings that belong to one connection."""
    connection.execute("set enable_progress_bar = false")
    # DuckDB 1.5 waits for ever if some unions' rows outgrow this buffer, which by default holds 1 MB.
    connection.execute("set streaming_buffer_size = '500MB'")
    return connection


def cursor_of(connection: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyConnection:
    """A connection to the same database for another thread."""
    return _prepared(connection.cursor())


def open_working(path: Path) -> duckdb.DuckDBPyConnection:
    # In older storage formats a stale .wal beside a swapped file is replayed without a word.
    return _prepared(duckdb.connect(path, config={**_CONFIG, "storage_compatibility_version": "v1.4.0"}))


def open_read_only(path: Path) -> duckdb.DuckDBPyConnection:
    return _prepared(duckdb.connect(path, read_only=True, config=_CONFIG))


def _attached(path: Path) -> duckdb.DuckDBPyConnection:
    """DuckDB opens a file once a process, so a plain connection would share another's old file and settings."""
    connection = _prepared(duckdb.connect(config=_CONFIG))
    literal = str(path).replace("'", "''")
    return connection.execute(f"attach '{literal}' as treasury (read_only); use treasury")


def is_outdated(published: duckdb.DuckDBPyConnection) -> bool:
    made_by = published.execute("select value from meta.info where name = 'method_version'").fetchall()
    return made_by != [(method_version(),)]


def open_published(home: Home, *, among_others: bool = False) -> duckdb.DuckDBPyConnection:
    """`among_others` is for a process that is not ours, where the file may be open already."""
    if not home.published.exists():
        raise TsydbError(
            f"there is no warehouse in {home.path}; give --home, or build one with tsydb load, run or demo"
        )
    try:
        connection = (_attached if among_others else open_read_only)(home.published)
        if is_outdated(connection):
            from dagster_project.store.older_files import stand_in_for_what_is_new

            stand_in_for_what_is_new(connection)
    except duckdb.Error as error:
        advice = "Close the program that has it open for writing, or if there is none, run tsydb rebuild"
        raise TsydbError(f"cannot open {home.published}. {advice}. ({error})") from error
    return connection
