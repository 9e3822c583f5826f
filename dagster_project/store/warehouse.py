"""One run's hold on a home: the lock, the archive, the working database and the record of what happened."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from typing import Any

import duckdb

from dagster_project.errors import ReportedError, TsydbError, is_interruption
from dagster_project.progress import Progress, silent
from dagster_project.settings import Settings, read_settings
from dagster_project.store.archive import lost_loads
from dagster_project.store.archive.download_state import DownloadState
from dagster_project.store.archive.load_index import Load
from dagster_project.store.archive.stored_files import Archive
from dagster_project.store.disk import drop_unfinished_line
from dagster_project.store.home import Home
from dagster_project.store.run_log import RunLog, ended, new_run
from dagster_project.store.working.change_log import Changes
from dagster_project.store.working.database import sound_database
from pricing import market_closed_on


class Warehouse:
    def __init__(self, home: Home, settings: Settings, command: str, progress: Progress) -> None:
        self.home, self.settings, self.progress = home, settings, progress
        self.run, self.run_log = new_run(command), RunLog(home)
        if self.run_log.was_killed:  # what it had not finished logging never counted
            drop_unfinished_line(home.archive_log)
        self.archive = Archive(home)
        self.known_id = self.archive.loads.last_id  # loads after this one are new in this run
        self.known_withdrawals = {load.load_id for load in self.archive.loads.withdrawn()}
        self.given: list[Load] = []  # the files that this run was given, new or not
        self.built: dict[str, dict[str, Any]] = {}  # table -> its extent, and the ranges computed
        self.held = ExitStack()  # what ends with the run
        self.downloaded: dict[str, tuple[int, str | None]] = {}  # feed -> requests made, and why any failed
        self.problems: list[str] = []
        self.warnings: list[str] = []
        self.outcome: str | None = None
        self.run_log.start(self.run)
        self.command = command
        self._connection: duckdb.DuckDBPyConnection | None = None

    @property
    def connection(self) -> duckdb.DuckDBPyConnection:
        if self._connection is None:
            self._connection = sound_database(self.home, self.archive, self.settings)
        return self._connection

    @cached_property
    def downloads(self) -> DownloadState:
        state = DownloadState(self.home)
        state.compact()
        return state

    @property
    def status(self) -> str:
        return self.outcome or ("failed" if self.problems else "computed")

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

    def finish(self) -> None:
        self.held.close()
        with suppress(duckdb.Error):
            self.close()
        self.archive.loads.close()
        self.run_log.finish(ended(self.run, self.status, self.problems, self.warnings))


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
