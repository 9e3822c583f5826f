"""One run's hold on a home: the lock, the archive, the working database and the record of what happened."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from importlib.metadata import version
from typing import Any

import duckdb

from dagster_project.errors import ReportedError, TsydbError, is_interruption
from dagster_project.progress import Progress, silent
from dagster_project.settings import Settings, read_settings
from dagster_project.store import publishing, schema, writing
from dagster_project.store.archive import Archive
from dagster_project.store.changes import Changes
from dagster_project.store.checks import blocking_failures
from dagster_project.store.connections import open_working
from dagster_project.store.disk import append_lines, read_lines
from dagster_project.store.download_state import DownloadState
from dagster_project.store.home import Home, utc_now
from dagster_project.store.keeping import keep_clients_work
from dagster_project.store.load_index import Load
from dagster_project.store.versions import method_version
from models import meta


class Warehouse:
    def __init__(self, home: Home, settings: Settings, command: str, progress: Progress) -> None:
        self.home, self.settings, self.progress = home, settings, progress
        self.archive = Archive(home)
        self.given: list[Load] = []  # the files that this run was given, new or not
        self.built: dict[str, dict[str, Any]] = {}  # table -> its extent, and the ranges computed
        self.problems: list[str] = []
        self.warnings: list[str] = []
        self._outcome: str | None = None
        self._earlier_runs = read_lines(home.run_log)
        self._run = {
            "run_id": len(self._earlier_runs) + 1,
            "started_at": utc_now().isoformat(),
            "command": command,
        }
        self.command = command
        self._connection: duckdb.DuckDBPyConnection | None = None

    @property
    def connection(self) -> duckdb.DuckDBPyConnection:
        if self._connection is None:
            self._connection = self._open()
        return self._connection

    @cached_property
    def downloads(self) -> DownloadState:
        state = DownloadState(self.home)
        state.compact()
        return state

    @property
    def status(self) -> str:
        return self._outcome or ("failed" if self.problems else "computed")

    @contextmanager
    def recording_failure(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            problem = "the run was interrupted" if is_interruption(error) else str(error) or repr(error)
            if not isinstance(error, ReportedError) and problem not in self.problems:
                self.problems.append(problem)
            raise

    @property
    def changes(self) -> Changes:
        return Changes(self.connection)

    def _open(self) -> duckdb.DuckDBPyConnection:
        try:
            connection = open_working(self.home.working)
        except duckdb.Error as error:
            raise TsydbError(
                f"cannot open {self.home.working}; tsydb rebuild makes it again. ({error})"
            ) from error
        connection.execute("set memory_limit = ?", [f"{self.settings.memory_limit_gb}GB"])
        changes, foundation = Changes(connection), schema.foundation_signature()
        is_new = not connection.execute("from duckdb_tables()").fetchall()
        if not is_new and not self._is_sound(connection, foundation):
            connection.close()
            self.discard_working()
            return self._open()
        if is_new or changes.last_build("schema")[0] != method_version():
            with writing.transaction(connection):
                for table in schema.install(connection):
                    changes.record(table)
                changes.record(meta.info)
                changes.mark_built("foundation", foundation)
                changes.mark_built("schema", method_version())
        if changes.last_build("archive")[0] != self.archive.loads.identity:
            changes.mark_built("archive", self.archive.loads.identity)
        return connection

    def _is_sound(self, connection: duckdb.DuckDBPyConnection, foundation: str) -> bool:
        """Whether this reader made the raw tables, and from this archive, which may have been restored."""
        try:
            changes = Changes(connection)
            is_current = changes.last_build("foundation")[0] == foundation
            if changes.last_build("archive")[0] == self.archive.loads.identity:  # only our runs wrote the log
                return is_current
            read = connection.execute("select load_id, sha256, withdrawn_at from meta.loads").fetchall()
        except duckdb.CatalogException:
            return False
        logged = {load.load_id: load for load in self.archive.loads.after(0)}
        if any(load_id not in logged for load_id, _, _ in read):
            raise TsydbError(
                f"the log in {self.home.archive} lacks files that the warehouse has. Restore the archive, "
                "or run tsydb rebuild to keep only what it lists"
            )
        return is_current and all(
            (load.load_id, load.sha256) == (load_id, sha256) and at in (None, load.withdrawn_at)
            for load, (load_id, sha256, at) in zip(logged.values(), sorted(read), strict=False)
        )

    def refusals(self) -> dict[int, str]:
        """The reason for each load that was refused."""
        return dict(
            self.connection.execute(
                "select load_id, reason from meta.loads where status = 'refused'"
            ).fetchall()
        )

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.close()

    def discard_working(self) -> None:
        self.close()
        for path in (self.home.working.with_suffix(".duckdb.wal"), self.home.working):
            path.unlink(missing_ok=True)

    def _record(self, status: str) -> dict[str, Any]:
        reason = "\n".join(self.problems) or None
        return {**self._run, "finished_at": utc_now().isoformat(), "status": status, "reason": reason}

    def _facts(self) -> dict[str, list[str]]:
        facts = {
            "tsydb_version": version("tsydb"),
            "method_version": method_version(),
            "is_simulated": str(self.home.is_simulated).lower(),
            **{name: str(value) for name, value in self.settings.methods().items()},
        }
        return {"name": list(facts), "value": list(facts.values())}

    def publish(self) -> None:
        """Call it with every table up to date. Does nothing if nothing changed or a blocking check fails."""
        if failures := blocking_failures(self.connection):
            raise TsydbError("\n".join(failures))
        with writing.transaction(self.connection):
            self.changes.record(meta.info, writing.replace(self.connection, meta.info, self._facts()))
        stamp, revision = self.changes.last_build("published")
        is_untouched = stamp == publishing.stamp(self.home)
        if is_untouched and revision == self.changes.revision:
            self._outcome = "unchanged"
            return
        self.progress("Publishing")
        with writing.transaction(self.connection):
            self.changes.forget_history()
            writing.replace(
                self.connection, meta.runs, writing.records([*self._earlier_runs, self._record("published")])
            )
        if kept := keep_clients_work(self.home, self.connection, is_untouched=is_untouched):
            self.warnings.append(
                f"a client may have written to the warehouse that was replaced; it is kept as {kept}"
            )
        self.connection.execute("checkpoint")
        self.close()
        publishing.swap_in(self.home)
        self._outcome = "published"
        self.changes.mark_built("published", publishing.stamp(self.home))

    def finish(self) -> None:
        with suppress(duckdb.Error):
            self.close()
        self.archive.loads.close()
        with suppress(OSError):  # a full disk has been reported already
            append_lines(self.home.run_log, [self._record(self.status)])


@contextmanager
def open_warehouse(home: Home, command: str, progress: Progress = silent) -> Iterator[Warehouse]:
    settings = read_settings(home.settings_file)
    with home.locked(command, settings.lock_wait_seconds, progress):
        warehouse = Warehouse(home, settings, command, progress)
        try:
            with warehouse.recording_failure():
                yield warehouse
        finally:
            warehouse.finish()
