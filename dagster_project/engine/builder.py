"""Builds a table incrementally: find the outdated days, compute them in chunks, write what differs, check."""

import datetime as dt
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from itertools import pairwise

import pyarrow as pa

from dagster_project.engine.batch import Batch, Computed
from dagster_project.engine.checks import run_checks
from dagster_project.engine.cluster import compute_on_cluster
from dagster_project.engine.reads import Read
from dagster_project.engine.recipe import Recipe
from dagster_project.store.connections import cursor_of
from dagster_project.store.warehouse import Warehouse
from dagster_project.store.working import writing
from dagster_project.store.working.change_log import ALL_TIME, Span, merged
from models import meta

# Bounds memory: a chunk has about this many security-days.
PRICES_A_CHUNK = 300_000
# No signature equals this, so a table that was left half written is computed again whole.
_UNFINISHED = "unfinished"


def build_table(recipe: Recipe, warehouse: Warehouse, forced: Sequence[Span]) -> list[Span]:
    """Returns the ranges that were computed."""
    spans = merged([*recipe.outdated_days(warehouse.changes, warehouse.settings), *forced])
    if not spans:
        return []
    spans = [ALL_TIME] if recipe.all_days_at_once else spans
    chunks = spans if recipe.all_days_at_once else list(_chunks(warehouse, spans))
    with closing(_computed(recipe, warehouse, chunks)) as results:
        for span, computed in zip(chunks, results, strict=True):
            # A transaction holds on to every column that it was given, so each chunk has its own.
            with writing.transaction(warehouse.connection):
                _write(recipe, warehouse, span, computed)
                if span == chunks[-1]:
                    _finish(recipe, warehouse, Span(spans[0].first_day, spans[-1].last_day))
                else:
                    warehouse.changes.mark_built(recipe.table.fullname, _UNFINISHED)
            pa.default_memory_pool().release_unused()
    return spans


def _computed(recipe: Recipe, warehouse: Warehouse, chunks: list[Span]) -> Generator[Computed, None, None]:
    """Each chunk in order, while a thread computes the next.

    A cluster gets all but the first chunk, which shows here what the workers will need.
    """
    settings, scheduler = recipe.own_settings(warehouse.settings), warehouse.settings.dask_scheduler
    connection, reads = warehouse.connection, set[Read]()

    def run(read: Read, span: Span) -> pa.Table:
        recipe.refuse_undeclared(read.text)
        reads.add(read)
        with cursor_of(connection) as own:
            return read.run(own, span)

    def compute(span: Span) -> Computed:
        return Batch(partial(run, span=span), settings, span).compute(recipe.compute)

    is_plain_sql = recipe.compute.__module__.startswith("dagster_project.engine")
    if len(chunks) == 1 or (scheduler and not is_plain_sql):
        yield compute(chunks[0])
        if scheduler and chunks[1:]:
            yield from compute_on_cluster(scheduler, recipe, settings, chunks[1:], reads, run)
        return
    with ThreadPoolExecutor(2) as pool:
        for current, following in pairwise(pool.submit(compute, span) for span in chunks):  # noqa: B007
            yield current.result()
        yield following.result()


def _finish(recipe: Recipe, warehouse: Warehouse, computed: Span) -> None:
    if run_checks(warehouse.connection, recipe.table, computed):
        warehouse.changes.record(meta.checks)
    warehouse.changes.mark_built(recipe.table.fullname, recipe.signature(warehouse.settings))


def _write(recipe: Recipe, warehouse: Warehouse, span: Span, computed: Computed) -> None:
    table, connection = recipe.table, warehouse.connection
    scope, gap_scope = [], [meta.gaps.c.recorded_by == table.fullname]
    if not recipe.all_days_at_once:
        scope.append(writing.within(table.c[table.info["dated_by"]], span))
        gap_scope.append(writing.within(meta.gaps.c.date, span))
    warehouse.changes.record(table, writing.replace(connection, table, computed.rows, *scope))
    gaps = computed.gaps.assign(
        table_name=table.info.get("gaps_under", table.fullname), recorded_by=table.fullname
    )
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
