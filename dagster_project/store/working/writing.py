"""Writes whole columns into declared tables, and finds the days on which they differ from what was there."""

import datetime as dt
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import sqlalchemy as sa

from dagster_project.store.working.change_log import Span
from dagster_project.store.working.ddl import to_sql
from models.vocabulary import key_names

Columns: TypeAlias = pd.DataFrame | pa.Table | Mapping[str, Any]


@contextmanager
def transaction(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    connection.begin()
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):
            connection.rollback()
        raise
    connection.commit()


def to_arrow(columns: Columns) -> pa.Table:
    """NaN and NaT become NULL."""
    if isinstance(columns, pa.Table):
        return columns
    if isinstance(columns, pd.DataFrame):
        return pa.Table.from_pandas(columns, preserve_index=False)
    return pa.table({name: pa.array(values, from_pandas=True) for name, values in columns.items()})


@contextmanager
def _incoming(
    connection: duckdb.DuckDBPyConnection, table: sa.Table, columns: Columns
) -> Iterator[sa.Select[Any]]:
    """A query of the columns in the table's order and types. Those not given are NULL."""
    given = to_arrow(columns if _length(columns) else {table.columns[0].name: []})
    if unknown := set(given.column_names) - set(table.columns.keys()):
        raise ValueError(f"{table.fullname} declares no column {', '.join(sorted(unknown))}")
    connection.register("incoming", given)
    try:
        yield sa.select(
            *(
                sa.cast(
                    sa.column(column.name) if column.name in given.column_names else sa.null(), column.type
                ).label(column.name)
                for column in table.columns
            )
        ).select_from(sa.table("incoming"))
    finally:
        with suppress(duckdb.Error):
            connection.unregister("incoming")


def _length(columns: Columns) -> int:
    return max(map(len, columns.values()), default=0) if isinstance(columns, Mapping) else len(columns)


def append(connection: duckdb.DuckDBPyConnection, table: sa.Table, columns: Columns) -> None:
    if _length(columns):
        with _incoming(connection, table, columns) as rows:
            connection.execute(to_sql(table.insert().from_select(table.columns.keys(), rows)))


def within(column: sa.ColumnElement[Any], span: Span) -> sa.ColumnElement[bool]:
    return column.between(span.first_day, span.last_day)


def _day_of(table: sa.Table, columns: Any) -> sa.ColumnElement[Any]:
    """The first day on which a row matters."""
    if names := table.info.get("felt_from"):
        return sa.func.least(*(columns[name] for name in names), type_=sa.Date)
    return columns[table.info["dated_by"]] if table.info["dated_by"] else sa.cast(sa.null(), sa.Date)


def _differing_days(
    connection: duckdb.DuckDBPyConnection, table: sa.Table, *versions: sa.Select[Any]
) -> set[Any]:
    """The days whose rows are in just one of the versions."""

    def fingerprints(rows: sa.Subquery) -> "sa.Select[Any, Any, Any]":
        day = _day_of(table, rows.c)
        # Hashed twice, since DuckDB combines columns so simply that two rows could swap values unnoticed.
        total = sa.func.sum(sa.func.hash(sa.func.hash(*rows.c)))
        return sa.select(day.label("day"), sa.func.count(), total).group_by(sa.text("1"))

    found = sa.union_all(*(fingerprints(rows.subquery()) for rows in versions)).subquery()
    unmatched = sa.select(found.c.day).group_by(*found.c).having(sa.func.count() == 1)
    return {day for (day,) in connection.execute(to_sql(unmatched)).fetchall()}


def replace(
    connection: duckdb.DuckDBPyConnection, table: sa.Table, columns: Columns, *scope: sa.ColumnElement[bool]
) -> set[dt.date | None]:
    """Makes the rows in `scope` be `columns`. Returns the days that changed; others are not written."""
    has_rows = connection.execute(to_sql(sa.select(1).select_from(table).where(*scope).limit(1))).fetchall()
    if not (has_rows or _length(columns)):
        return set()
    with _incoming(connection, table, columns) as given:
        rows = given.subquery()
        new, day = sa.select(rows), _day_of(table, rows.c)
        if not has_rows:
            changed = {own for (own,) in connection.execute(to_sql(sa.select(day).distinct())).fetchall()}
        elif not (changed := _differing_days(connection, table, table.select().where(*scope), new)):
            return changed
        else:
            if None not in changed:
                span = Span(min(changed), max(changed))
                scope, new = (*scope, within(_day_of(table, table.c), span)), new.where(within(day, span))
            connection.execute(to_sql(table.delete().where(*scope)))
        order = key_names(table) or table.columns.keys()
        connection.execute(to_sql(table.insert().from_select(table.columns.keys(), new.order_by(*order))))
    return changed


def _storable(value: Any) -> Any:
    """A message may quote a file name or a cell that is no valid Unicode."""
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value


def records(rows: list[dict[str, Any]]) -> dict[str, Any]:
    """Columns from a few rows of bookkeeping."""
    return {
        name: np.array([_storable(row.get(name)) for row in rows], dtype=object)
        for name in {name for row in rows for name in row}
    }
