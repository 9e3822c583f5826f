"""Computes chunks of days on a dask.distributed cluster. Workers get and return rows, and open no file."""

import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import pyarrow as pa

from dagster_project.engine.batch import Batch, Computed
from dagster_project.engine.reads import Read
from dagster_project.engine.recipe import RECIPES, Recipe
from dagster_project.errors import TsydbError
from dagster_project.settings import Settings
from dagster_project.store.code_version import method_version
from dagster_project.store.working.change_log import Span

_WAIT_SECONDS = 30
_OR_ALONE = "or remove the dask_scheduler setting to compute here"


class _UnsentError(Exception):
    """The function asked for a query whose rows the worker was not sent."""


@dataclass
class _Task:
    version: str
    declared_in: str
    table_name: str
    settings: Settings
    span: Span
    sent: dict[Read, pa.Table]

    def _fetch(self, read: Read) -> pa.Table:
        if read not in self.sent:
            raise _UnsentError(read)
        return self.sent[read]

    def compute_chunk(self) -> Computed | Read:
        """The chunk's rows, or the query that it needs first."""
        if method_version() != self.version:
            raise TsydbError("a Dask worker has another version of tsydb; install the same one everywhere")
        import_module(self.declared_in)
        [recipe] = (recipe for table, recipe in RECIPES.items() if table.fullname == self.table_name)
        try:
            return Batch(self._fetch, self.settings, self.span).compute(recipe.compute)
        except _UnsentError as unsent:
            return unsent.args[0]


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError as error:
        raise TsydbError(f"a cluster needs the dask extra: pip install 'tsydb[dask]', {_OR_ALONE}") from error
    try:
        client = Client(address, timeout=_WAIT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise TsydbError(f"no Dask scheduler answers at {address}; start it, {_OR_ALONE}") from error
    with client:
        yield client


def _await_workers(client: Any) -> int:
    """How many threads the cluster has, once it has any."""
    try:
        client.wait_for_workers(1, timeout=_WAIT_SECONDS)
    except TimeoutError as error:
        raise TsydbError(f"the Dask scheduler has no workers; start one, {_OR_ALONE}") from error
    return sum(client.nthreads().values())


def _result(client: Any, future: Any) -> Computed | Read:
    from distributed import KilledWorker
    from distributed.client import FutureCancelledError

    while True:
        try:
            return future.result(timeout=5)
        except TimeoutError:
            _await_workers(client)
        except (KilledWorker, FutureCancelledError, ImportError) as error:
            raise TsydbError(
                f"the Dask cluster could not compute a chunk ({error}); mend it, {_OR_ALONE}"
            ) from error


def compute_on_cluster(
    address: str,
    recipe: Recipe,
    settings: Settings,
    spans: Sequence[Span],
    reads: set[Read],
    run: Callable[[Read, Span], pa.Table],
) -> Iterator[Computed]:
    """Each span's rows, in order. `reads` are the queries that the table's function is expected to make."""
    with _client(address) as client:

        def submit(span: Span) -> Any:
            task = _Task(
                method_version(),
                recipe.compute.__module__,
                recipe.table.fullname,
                settings,
                span,
                {read: run(read, span) for read in reads},
            )
            # Rows travel inside the task, not scattered, so the scheduler can run it again if a worker dies.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                return client.submit(task.compute_chunk, pure=False)

        waiting, running = deque(spans), deque[tuple[Span, Any]]()
        at_once = _await_workers(client) + 1
        while waiting or running:
            while waiting and len(running) < at_once:
                running.append((waiting[0], submit(waiting.popleft())))
            span, future = running.popleft()
            while isinstance(result := _result(client, future), Read):
                reads.add(result)
                future = submit(span)
            yield result
