"""One run's hold on a home: the lock, the archive, the working database and the record of what happened."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from importlib.metadata import version
from typing import Any

import duckdb

from dagster_project.errors import ReportedError, TsydbError, is_interruption
from dagster_project.progress import Progress, silent
from dagster_project.settings import Settings, read_settings
from dagster_project.store import ddl, lost_loads, published_file, writing
from dagster_project.store.archive import Archive
from dagster_project.store.change_log import Changes
from dagster_project.store.code_version import method_version
from dagster_project.store.connections import open_working
from dagster_project.store.deleted_rows import checkpoint_without_deleted_rows
from dagster_project.store.disk import drop_unfinished_line
from dagster_project.store.download_state import DownloadState
from dagster_project.store.home import Home
from dagster_project.store.kept_files import keep, keep_if_it_holds_more
from dagster_project.store.load_index import Load
from dagster_project.store.readers import Readers
from dagster_project.store.run_log import RunLog, ended, new_run
from models import meta
from pricing import market_closed_on


class Warehouse:
    def __init__(self, home: Home, settings: Settings, command: str, progress: Progress) -> None:
        self.home, self.settings, self.progress = home, settings, progress
        self._run, self._run_log = new_run(command), RunLog(home)
        if self._run_log.was_killed:  # what it had not finished logging never counted
            drop_unfinished_line(home.archive_log)
        self.archive = Archive(home)
        self.readers = Readers()
        self.known_id = self.archive.loads.last_id  # loads after this one are new in this run
        self.known_withdrawals = {load.load_id for load in self.archive.loads.withdrawn()}
        self.given: list[Load] = []  # the files that this run was given, new or not
        self.built: dict[str, dict[str, Any]] = {}  # table -> its extent, and the ranges computed
        self.failed: dict[str, Exception] = {}  # table -> why it could not be built
        self.downloaded: dict[str, tuple[int, str | None]] = {}  # feed -> requests made, and why any failed
        self.problems: list[str] = []
        self.warnings: list[str] = []
        self._outcome: str | None = None
        self._run_log.start(self._run)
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
            try:
                yield
            except (duckdb.IOException, duckdb.FatalException, duckdb.SerializationException) as error:
                cure = f"If the disk has room, {self.home.working} may be damaged; tsydb rebuild makes it again"
                raise TsydbError(f"{error}. {cure}") from error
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
        connection.execute("set checkpoint_threshold = '128MB'")  # each one compresses what is half full again
        changes, foundation = Changes(connection), ddl.foundation_signature(self.settings.market_closures)
        is_new = not connection.execute("from duckdb_tables()").fetchall()
        if not is_new and not self._is_sound(connection, foundation):
            connection.close()
            self.discard_working()
            return self._open()
        if is_new or changes.last_build("schema")[0] != method_version():
            with writing.transaction(connection):
                ddl.install(connection)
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
            lost_loads.refuse_unarchived(lost_loads.loads_in(connection), self.archive)
            read = connection.execute("select load_id, sha256, withdrawn_at from meta.loads").fetchall()
        except duckdb.CatalogException:
            return False
        logged = {load.load_id: load for load in self.archive.loads.after(0)}
        return is_current and all(
            load_id in logged
            and logged[load_id].sha256 == sha256
            and at in (None, logged[load_id].withdrawn_at)
            for load_id, sha256, at in read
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

    def _accept_losses(self, working: lost_loads.HeldLoads, published: lost_loads.HeldLoads) -> None:
        archive, damaged = self.archive, self.archive.damaged()
        unlogged = lost_loads.unlogged_withdrawals({**published, **working}, archive)
        withdrawn = {load.load_id for load in archive.loads.withdrawn()}
        doubtful = [
            load.file_name for key, load in published.items() if key[0] in withdrawn and not load.is_withdrawn
        ]
        if unlogged and doubtful:  # the damage may have moved a withdrawal to another file
            kept = keep(self.home, self.home.published)
            self.warnings.append(
                f"the damaged log withdraws {lost_loads.some_of(doubtful)}, which the warehouse held. "
                f"Load that again if it is a mistake; the warehouse is kept as {kept}"
            )
        for load_id in sorted(unlogged):
            archive.withdraw(load_id)
        at_risk = {(load.load_id, load.sha256) for load in damaged} | lost_loads.unarchived(
            working, archive
        ).keys()
        if any(key in working and working[key].row_count and key not in published for key in at_risk):
            kept = keep(self.home, self.home.working)
            self.warnings.append(f"the working database had rows that were not published; it is kept as {kept}")
        for load in damaged:
            if not archive.loads[load.load_id].withdrawn_at:
                archive.withdraw(load.load_id, by_user=False)
        archive.commit()
        self.downloads.forget_requests()

    def start_afresh(self, *, drop_missing: bool) -> None:
        """So that everything is computed again from the archive."""
        self.archive.loads.remake()
        working, published = map(lost_loads.loads_in_file, (self.home.working, self.home.published))
        if drop_missing:
            self._accept_losses(working, published)
        else:
            lost_loads.refuse_unarchived(working, self.archive)
            if damaged := self.archive.damaged():  # the working database may have the last copy of their rows
                raise self.archive.loss_of(damaged)
        for mark in self.home.reading_marks.glob("*"):
            if not all(load.withdrawn_at for load in self.archive.loads.with_hash(mark.name)):
                mark.unlink()
        self.discard_working()

    def _runs(self) -> dict[str, Any]:
        runs = [*self._run_log.read(), ended(self._run, "published", self.problems, self.warnings)]
        return writing.records([run | {"run_id": number} for number, run in enumerate(runs, 1)])

    def _facts(self) -> dict[str, list[str]]:
        facts = {
            "tsydb_version": version("tsydb"),
            "method_version": method_version(),
            "is_simulated": str(self.home.is_simulated).lower(),
            **{name: str(value) for name, value in self.settings.methods().items()},
        }
        return {"name": list(facts), "value": list(facts.values())}

    def publish(self) -> None:
        """Call it with every table up to date and checked. Does nothing if nothing changed."""
        with writing.transaction(self.connection):
            self.changes.record(meta.info, writing.replace(self.connection, meta.info, self._facts()))
        stamp, revision = self.changes.last_build("published")
        is_untouched = stamp == published_file.stamp(self.home)
        if is_untouched and revision == self.changes.revision:
            self._outcome = "unchanged"
            return
        self.progress("Publishing")
        self.warnings += keep_if_it_holds_more(self.home, self.connection, is_untouched=is_untouched)
        with writing.transaction(self.connection):
            self.changes.forget_history()
            writing.replace(self.connection, meta.runs, self._runs())
        checkpoint_without_deleted_rows(self.connection)
        self.close()
        published_file.swap_in(self.home)
        self._outcome = "published"
        self.changes.mark_built("published", published_file.stamp(self.home))

    def finish(self) -> None:
        self.readers.stop(wait=False)
        with suppress(duckdb.Error):
            self.close()
        self.archive.loads.close()
        self._run_log.finish(ended(self._run, self.status, self.problems, self.warnings))


@contextmanager
def open_warehouse(
    home: Home, command: str, progress: Progress = silent, *, drop_missing: bool = False
) -> Iterator[Warehouse]:
    """Unless `drop_missing`, it refuses a home whose archive lacks files that are published."""
    with ExitStack() as stack:
        try:
            settings = read_settings(home.settings_file)
            stack.enter_context(home.locked(command, settings.lock_wait_seconds, progress))
            stack.enter_context(market_closed_on(settings.market_closures))
            warehouse = Warehouse(home, settings, command, progress)
        except TsydbError as error:
            RunLog(home).append(ended(new_run(command), "failed", [str(error)]))
            raise
        stack.callback(warehouse.finish)
        with warehouse.recording_failure():
            if not drop_missing:
                lost_loads.refuse_unarchived(lost_loads.loads_in_file(home.published), warehouse.archive)
            yield warehouse
