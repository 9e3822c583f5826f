"""What the user is told when a table's own code fails."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

import sqlalchemy as sa

from dagster_project.engine.recipe import RECIPES
from dagster_project.errors import TsydbError, is_explained, is_interruption
from dagster_project.store.archive.lost_loads import loads_in_file
from dagster_project.store.warehouse import Warehouse
from dagster_project.store.working.ddl import to_sql

_MOST_NAMED = 20


@cache
def _raw_inputs(table: sa.Table) -> frozenset[sa.Table]:
    if table not in RECIPES:
        return frozenset([table] if table.schema == "raw" else [])
    return frozenset().union(*map(_raw_inputs, RECIPES[table].inputs))


def _unpublished_loads(warehouse: Warehouse, table: sa.Table) -> list[int]:
    """Those that the table is made from."""
    last = max((load_id for load_id, _ in loads_in_file(warehouse.home.published)), default=0)
    found = set()
    for source in _raw_inputs(table):
        query = sa.select(source.c.load_id).distinct().where(source.c.load_id > last)
        found |= {load_id for (load_id,) in warehouse.connection.execute(to_sql(query)).fetchall()}
    return sorted(found - {load.load_id for load in warehouse.archive.loads.withdrawn()})


def _way_out(load_ids: list[int]) -> str:
    if not load_ids:
        return "No new file bears on it, so undo any change to the settings, or go back to the last version"
    if len(load_ids) > _MOST_NAMED:
        return (
            f"{len(load_ids):,} new files bear on it, with a load_id from {load_ids[0]} to {load_ids[-1]}; "
            "tsydb withdraw takes any of them back"
        )
    return f"To go on without the new files that it reads, run: tsydb withdraw {' '.join(map(str, load_ids))}"


@contextmanager
def explaining_failure(warehouse: Warehouse, table: sa.Table) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if is_explained(error) or is_interruption(error):
            raise
        details = warehouse.home.state / "failure.txt"
        with suppress(OSError):
            details.write_text("".join(traceback.format_exception(error)), encoding="utf-8")
        raise TsydbError(
            f"the table {table.fullname} could not be computed ({type(error).__name__}: {error}). "
            f"That is a fault in tsydb; please report it with {details}. "
            f"{_way_out(_unpublished_loads(warehouse, table))}"
        ) from error
