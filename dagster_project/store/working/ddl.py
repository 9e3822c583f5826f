"""Creates the tables, comments, macros and views of the working database from their declarations."""

import datetime as dt
import hashlib
from collections.abc import Iterator
from functools import cache
from typing import Any

import sqlalchemy as sa
from duckdb import DuckDBPyConnection
from sqlalchemy.dialects import postgresql
from sqlalchemy.schema import CreateTable, SetColumnComment, SetTableComment

from dagster_project.feeds.file_reader import READER_VERSION
from dagster_project.queries import names_in, query_of, run, sql_text
from models import internal, meta, metadata, raw

_DIALECT = postgresql.dialect(paramstyle="named")  # type: ignore[no-untyped-call]
_SCHEMAS = ("raw", "meta", "internal")


def to_sql(statement: Any) -> str:
    return str(statement.compile(dialect=_DIALECT, compile_kwargs={"literal_binds": True}))


def quoted(name: str) -> str:
    return _DIALECT.identifier_preparer.quote_identifier(name)


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def tables() -> list[sa.Table]:
    return [table for table in metadata.tables.values() if not table.info.get("is_view")]


def raw_tables() -> list[sa.Table]:
    return [table for table in tables() if table.schema == "raw"]


def is_bookkeeping(table: sa.Table) -> bool:
    return table.schema == "meta" or table in (internal.changes, internal.builds)


def _foundation() -> list[sa.Table]:
    return [*raw_tables(), meta.loads, meta.rejected_rows, internal.changes, internal.builds]


def foundation_signature(market_closures: list[dt.date]) -> str:
    """Changes when the archive has to be read again."""
    return digest(READER_VERSION, market_closures, [to_sql(CreateTable(table)) for table in _foundation()])


def comments(table: sa.Table) -> Iterator[str]:
    comment = to_sql(SetTableComment(table))
    yield comment.replace("ON TABLE", "ON VIEW", 1) if table.info.get("is_view") else comment
    with_units = table.to_metadata(sa.MetaData())
    for column in with_units.columns:
        column.comment = f"{column.comment} Unit: {table.c[column.name].info['unit']}."
        yield to_sql(SetColumnComment(column))


def _versions_macro(table: sa.Table) -> str:
    """raw.<table>_as_of(time): field by field, the best version among the files held at that time."""
    known_at, loads = sa.literal_column("cast(known_at as timestamp)", sa.DateTime), meta.loads.c
    key = [table.c[name] for name in raw.observation_key(table)]
    version = sa.cast(table.c.precedence, sa.BigInteger) * 2**32 + table.c.load_id
    fields = [table.c[name] for name in raw.value_names(table)]
    held = sa.select(loads.load_id).where(
        loads.loaded_at <= known_at, sa.or_(loads.withdrawn_at.is_(None), loads.withdrawn_at > known_at)
    )
    best = (sa.func.arg_max(column, version).label(column.name) for column in fields)
    query = sa.select(*key, *best).where(table.c.load_id.in_(held)).group_by(*key)
    return f"create or replace macro {table.fullname}_as_of(known_at) as table {to_sql(query)}"


def views_and_macros() -> Iterator[str]:
    yield from map(_versions_macro, raw_tables())
    yield from (sql_text(query_of(table)) for table in metadata.tables.values() if table.info.get("is_view"))
    # DuckDB checks a macro when it is made, so those that others call come first.
    yield from map(sql_text, names_in("macros/internal") + names_in("macros"))


@cache
def _definitions() -> str:
    described = (comment for table in metadata.tables.values() for comment in comments(table))
    return ";\n".join([*views_and_macros(), *described])


def _drop_all_but(connection: DuckDBPyConnection, kept: set[str]) -> set[str]:
    """Returns those of `kept` that are there."""
    found = set()
    for kind, schema, name in run(connection, "store/catalog").fetchall():
        if kind == "table" and f"{schema}.{name}" in kept:
            found.add(f"{schema}.{name}")
        else:
            connection.execute(f"drop {kind} {quoted(schema)}.{quoted(name)}")
    return found


def install(connection: DuckDBPyConnection) -> None:
    """Makes everything anew but what was read from the archive, so that nothing of other code is left."""
    for schema in _SCHEMAS:
        connection.execute(to_sql(sa.schema.CreateSchema(schema, if_not_exists=True)))
    found = _drop_all_but(connection, {table.fullname for table in _foundation()})
    for table in tables():
        if table.fullname not in found:
            connection.execute(to_sql(CreateTable(table)))
    computed = internal.builds.c.name.in_([table.fullname for table in tables()])
    connection.execute(to_sql(internal.builds.delete().where(computed)))
    connection.execute(_definitions())
