"""Opens the working database, and makes it anew if another reader or another archive has filled it."""

import duckdb

from dagster_project.errors import TsydbError
from dagster_project.settings import Settings
from dagster_project.store.archive import lost_loads
from dagster_project.store.archive.stored_files import Archive
from dagster_project.store.code_version import method_version
from dagster_project.store.connections import open_working
from dagster_project.store.home import Home
from dagster_project.store.working import ddl, writing
from dagster_project.store.working.change_log import Changes
from models import meta


def discard_working(home: Home) -> None:
    for path in (home.working.with_suffix(".duckdb.wal"), home.working):
        path.unlink(missing_ok=True)


def _is_sound(connection: duckdb.DuckDBPyConnection, archive: Archive, foundation: str) -> bool:
    """Whether this reader made the raw tables, and from this archive, which may have been restored."""
    try:
        changes = Changes(connection)
        is_current = changes.last_build("foundation")[0] == foundation
        if changes.last_build("archive")[0] == archive.loads.identity:  # only our runs wrote the log
            return is_current
        lost_loads.refuse_unarchived(lost_loads.loads_in(connection), archive)
        read = connection.execute("select load_id, sha256, withdrawn_at from meta.loads").fetchall()
    except duckdb.CatalogException:
        return False
    logged = {load.load_id: load for load in archive.loads.after(0)}
    return is_current and all(
        load_id in logged and logged[load_id].sha256 == sha256 and at in (None, logged[load_id].withdrawn_at)
        for load_id, sha256, at in read
    )


def sound_database(home: Home, archive: Archive, settings: Settings) -> duckdb.DuckDBPyConnection:
    try:
        connection = open_working(home.working)
    except duckdb.Error as error:
        raise TsydbError(f"cannot open {home.working}; tsydb rebuild makes it again. ({error})") from error
    connection.execute("set memory_limit = ?", [f"{settings.memory_limit_gb}GB"])
    connection.execute("set checkpoint_threshold = '128MB'")  # each one compresses what is half full again
    changes, foundation = Changes(connection), ddl.foundation_signature(settings.market_closures)
    is_new = not connection.execute("from duckdb_tables()").fetchall()
    if not is_new and not _is_sound(connection, archive, foundation):
        connection.close()
        discard_working(home)
        return sound_database(home, archive, settings)
    if is_new or changes.last_build("schema")[0] != method_version():
        with writing.transaction(connection):
            ddl.install(connection)
            changes.record(meta.info)
            changes.mark_built("foundation", foundation)
            changes.mark_built("schema", method_version())
    if changes.last_build("archive")[0] != archive.loads.identity:
        changes.mark_built("archive", archive.loads.identity)
    return connection
