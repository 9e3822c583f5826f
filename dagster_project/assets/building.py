"""Builds a table incrementally: find the outdated days, compute them in chunks, write what differs, check."""

import datetime as dt
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import pyarrow as pa
import sqlalchemy as sa

from dagster_project.assets.batch import Batch, Computed
from dagster_project.assets.cluster import compute_on_cluster
from dagster_project.store import writing
from dagster_project.store.changes import ALL_TIME, Reach, Span, merged
from dagster_project.store.checks import run_checks
from dagster_project.store.connections import cursor_of
from dagster_project.store.reads import Read
from dagster_project.store.schema import digest
from dagster_project.store.versions import method_version
from dagster_project.store.warehouse import Warehouse
from models import meta

# Bounds memory: a chunk has about this many security-days.
PRICES_A_CHUNK = 300_000
_CHUNKS_AT_ONCE = 2
# No signature equals this, so a table that was left half written is computed again whole.
_UNFINISHED = "unfinished"

Result = TypeVar("Result")


@dataclass(frozen=True)
class Recipe:
    table: sa.Table
    compute: Callable[[Batch], writing.Columns]
    inputs: Mapping[sa.Table, Reach]
    settings: Sequence[str]
    whole: bool

    def signature(self, warehouse: Warehouse) -> str:
        return digest(method_version(), [getattr(warehouse.settings, name) for name in self.settings])

    def due(self, warehouse: Warehouse) -> list[Span]:
        return warehouse.changes.due(self.table, self.signature(warehouse), self.inputs)

    def build(self, warehouse: Warehouse, forced: Sequence[Span] = ()) -> list[Span]:
        """Returns the ranges that were computed."""
        spans = merged([*self.due(warehouse), *forced])
        if not spans:
            return []
        spans = [ALL_TIME] if self.whole else spans
        chunks = spans if self.whole else list(_chunks(warehouse, spans))
        with closing(self._computed(warehouse, chunks)) as results:
            for span, computed in results:
                # A transaction holds on to every column that it was given, so each chunk has its own.
                with writing.transaction(warehouse.connection):
                    self._write(warehouse, span, computed)
                    if span == chunks[-1]:
                        self._finish(warehouse, Span(spans[0].first_day, spans[-1].last_day))
                    else:
                        warehouse.changes.mark_built(self.table.fullname, _UNFINISHED)
                pa.default_memory_pool().release_unused()
        return spans

    def _computed(
        self, warehouse: Warehouse, chunks: list[Span]
    ) -> Generator[tuple[Span, Computed], None, None]:
        """A cluster gets all but the first chunk, which shows here what the workers will need."""
        settings, reads = warehouse.settings, set[Read]()

        def run(read: Read, span: Span) -> pa.Table:
            reads.add(read)
            with cursor_of(warehouse.connection) as own:
                return read.run(own, span)

        def compute(span: Span) -> tuple[Span, Computed]:
            return span, Batch(partial(run, span=span), settings, span).compute(self.compute)

        if settings.dask_scheduler or len(chunks) == 1:
            span, computed = compute(chunks[0])
            yield span, computed
            chunks, is_plain_sql = chunks[1:], isinstance(computed.rows, pa.Table)
            if chunks and not is_plain_sql:
                yield from compute_on_cluster(self.table.fullname, settings, chunks, reads, run)
                return
        yield from _ahead(compute, chunks)

    def _finish(self, warehouse: Warehouse, computed: Span) -> None:
        if run_checks(warehouse.connection, self.table, computed):
            warehouse.changes.record(meta.checks)
        warehouse.changes.mark_built(self.table.fullname, self.signature(warehouse))

    def _write(self, warehouse: Warehouse, span: Span, computed: Computed) -> None:
        name, connection = self.table.fullname, warehouse.connection
        scope, gap_scope = [], [meta.gaps.c.recorded_by == name]
        if not self.whole:
            scope.append(writing.within(self.table.c[self.table.info["dated_by"]], span))
            gap_scope.append(writing.within(meta.gaps.c.date, span))
        warehouse.changes.record(self.table, writing.replace(connection, self.table, computed.rows, *scope))
        gaps = computed.gaps.assign(table_name=self.table.info.get("gaps_under", name), recorded_by=name)
        if writing.replace(connection, meta.gaps, gaps, *gap_scope):
            warehouse.changes.record(meta.gaps)


def _chunks(warehouse: Warehouse, spans: list[Span]) -> Iterator[Span]:
    for first_day, last_day in spans:
        counts = warehouse.connection.execute(
            "select date, count(*) from raw.prices where date between ? and ? group by date order by date",
            [first_day, last_day],
        )
        held = 0
        for day, count in counts.fetchall():
            if held >= PRICES_A_CHUNK:
                yield Span(first_day, day - dt.timedelta(1))
                first_day, held = day, 0
            held += count
        yield Span(first_day, last_day)


def _ahead(compute: Callable[[Span], Result], chunks: list[Span]) -> Iterator[Result]:
    """Each chunk's result in order, while threads work on the next ones."""
    with ThreadPoolExecutor(_CHUNKS_AT_ONCE) as pool:
        started = deque[Future[Result]]()
        for span in chunks:
            started.append(pool.submit(compute, span))
            if len(started) == _CHUNKS_AT_ONCE:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
