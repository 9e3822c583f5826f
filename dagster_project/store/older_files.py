"""Lets today's queries run on a file that an earlier version published, until the next run replaces it."""

from functools import cache

import sqlalchemy as sa
from duckdb import DuckDBPyConnection
from sqlalchemy.dialects import postgresql

from dagster_project.queries import names_in, query_of, sql_text
from dagster_project.store.own_packages import own_models


@cache
def _metadata() -> sa.MetaData:
    return own_models().metadata


def _nulls(columns: list[sa.Column[object]]) -> list[sa.Label[object]]:
    return [sa.cast(sa.null(), column.type).label(column.name) for column in columns]


def stand_in_for_what_is_new(connection: DuckDBPyConnection) -> None:
    """For this connection only: new views and macros are defined, new tables are empty and columns NULL."""
    [(catalog,)] = connection.execute("select current_database()").fetchall()
    listed = "select table_name, list(column_name) from data_dictionary group by table_name"
    held = dict(connection.execute(listed).fetchall())
    for table in sorted(_metadata().tables.values(), key=lambda table: bool(table.info.get("is_view"))):
        new = [column for column in table.columns if column.name not in held.get(table.name, ())]
        if table.schema or not new:
            continue
        if table.name in held:
            query = sa.select(sa.text("*"), *_nulls(new)).select_from(sa.text(f'"{catalog}".main.{table.name}'))
        else:
            query = sa.select(*_nulls(new)).where(sa.false())
        text = f"create view {table.name} as {query.compile(dialect=postgresql.dialect())}"  # type: ignore[no-untyped-call]
        if table.info.get("is_view") and table.name not in held:
            text = sql_text(query_of(table)).replace("or replace ", "")
        connection.execute(text.replace("create view", "create temp view", 1))
    listed = "select distinct function_name from duckdb_functions() where database_name = current_database()"
    macros = {f"macros/{name}" for (name,) in connection.execute(listed).fetchall()}
    for name in names_in("macros"):
        if name not in macros:
            connection.execute(sql_text(name).replace("create or replace macro", "create temp macro", 1))
