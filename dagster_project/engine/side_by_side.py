"""Builds several tables at once, each as soon as its inputs are written."""

import sys
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager
from functools import cache

import sqlalchemy as sa

from dagster_project.engine.batch import Computed
from dagster_project.engine.builder import Steps, build_table
from dagster_project.engine.recipe import RECIPES
from dagster_project.errors import is_interruption
from dagster_project.store.change_log import Span
from dagster_project.store.warehouse import Warehouse
from pricing._jit import core_count

_MOST_THREADS = 6  # each holds a chunk in memory


@cache
def _followers(table: sa.Table) -> frozenset[sa.Table]:
    """The tables that cannot be built before this one."""
    direct = [recipe.table for recipe in RECIPES.values() if table in recipe.inputs]
    return frozenset(direct).union(*map(_followers, direct))


@contextmanager
def _quick_turns() -> Iterator[None]:
    """The writer makes many short queries, and after each would wait 5 ms for a thread that runs Python."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(3e-4)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


def build_tables(
    warehouse: Warehouse, forced: Mapping[sa.Table, Sequence[Span]]
) -> Generator[tuple[sa.Table, list[Span] | Exception], None, None]:
    """Each table of `forced` with the ranges computed, or its failure. What needs a failed one is left out."""
    unbuilt, thread_count = set(forced), min(core_count(), _MOST_THREADS)
    unstarted = sorted(forced, key=lambda table: -len(_followers(table)))
    waiting: dict[Future[Computed], tuple[sa.Table, Steps]] = {}
    with _quick_turns(), ExitStack() as stack:
        pool = ThreadPoolExecutor(thread_count)
        stack.callback(pool.shutdown, cancel_futures=True)
        while True:
            ready = next((table for table in unstarted if unbuilt.isdisjoint(RECIPES[table].inputs)), None)
            if ready is not None and len(waiting) <= thread_count:
                unstarted.remove(table := ready)
                steps = stack.enter_context(
                    closing(build_table(RECIPES[table], warehouse, forced[table], pool))
                )
            elif waiting:
                done = wait(waiting, return_when=FIRST_COMPLETED).done
                table, steps = waiting.pop(done.pop())
            else:
                return
            try:
                waiting[next(steps)] = table, steps
            except StopIteration as built:
                unbuilt.remove(table)
                yield table, built.value
            except Exception as error:
                if is_interruption(error):
                    raise
                yield table, error
