"""Mirrors the published tables into PostgreSQL.

Tables are emptied and filled, never dropped, so users' views and grants on them stay. One transaction does it
all, and it stops readers only where an upgrade has added a column or changed a view.
"""

import re
from functools import partial
from typing import Any
from urllib.parse import unquote

import sqlalchemy as sa
from duckdb import DuckDBPyConnection
from sqlalchemy.schema import CreateColumn, CreateSchema, CreateTable

from dagster_project.errors import TsydbError, UsageError
from dagster_project.outputs.postgres_locks import commit_without_queueing
from dagster_project.progress import Progress
from dagster_project.queries import query_of, sql_text
from dagster_project.settings import Settings, read_settings
from dagster_project.store.connections import OUTDATED, is_outdated, open_published
from dagster_project.store.disk import read_note, write_json
from dagster_project.store.home import Home
from dagster_project.store.publishing import published_file
from dagster_project.store.working.ddl import comments, digest, quoted, to_sql
from models import market, meta, overview
from models.dictionary import public_tables
from models.vocabulary import key_names

_MIRRORED = (
    *(table for table in public_tables() if table.schema != "raw" and not table.info.get("is_view")),
    *(
        market.priced_days,
        market.latest_day,
        market.upcoming_auctions,
        overview.security_days,
        overview.latest_securities,
    ),
)


def _without_password(text: str, url: str) -> str:
    """The driver's messages may quote the address, or the piece of it that a stray character split off."""
    secrets = re.findall(r"://[^:/]*:(.*)@", url) + re.findall(r"password=([^&]*)", url)
    pieces = {
        piece
        for secret in secrets
        for form in (secret, unquote(secret))
        for piece in (form, *re.split(r"[@/:?#]", form))
    }
    for piece in sorted(filter(None, pieces), key=len, reverse=True):
        text = text.replace(piece, "***")
    return text


def _full_name(table: sa.Table) -> str:
    return f"{quoted(str(table.schema))}.{quoted(table.name)}"


def _placed(table: sa.Table, schema: str) -> sa.Table:
    own = schema if table.schema is None else "meta" if schema == "public" else f"{schema}_meta"
    placed = table.to_metadata(sa.MetaData(), schema=own)
    placed.info.update(table.info)
    for column in placed.columns:
        column.info.update(table.c[column.name].info)
        column.autoincrement = False
    if key_names(table) and not table.info.get("is_view"):
        placed.append_constraint(sa.PrimaryKeyConstraint(*key_names(table)))
    return placed


class _Target:
    def __init__(self, cursor: Any, schema: str) -> None:
        self._cursor, self._schema = cursor, schema
        self._meta = "meta" if schema == "public" else f"{schema}_meta"
        self._register = f"{quoted(self._meta)}.mirrored"
        self._rows("select pg_advisory_xact_lock(hashtext('tsydb'))::text")
        for name in (schema, self._meta):
            if not self._rows("select 1 from pg_namespace where nspname = $1", name):
                cursor.execute(to_sql(CreateSchema(name)))
        cursor.execute(
            f"create table if not exists {self._register} (name text primary key, is_simulated boolean)"
        )

    def _rows(self, query: str, *parameters: object) -> list[Any]:
        self._cursor.execute(query, parameters or None)
        return list(self._cursor.fetchall())

    def _claim(self, table: sa.Table, *, is_simulated: bool) -> set[str]:
        """The columns that the table has there, if it exists. It must be one that we made."""
        listed = (
            "select attname::text from pg_attribute "
            "where attrelid = to_regclass($1) and attnum > 0 and not attisdropped"
        )
        columns = {name for (name,) in self._rows(listed, _full_name(table))}
        made = self._rows(f"select is_simulated from {self._register} where name = $1", table.fullname)
        if columns and not made:
            raise TsydbError(f"{table.fullname} exists in PostgreSQL and is not tsydb's; give another --schema")
        if made and made[0][0] != is_simulated:
            raise TsydbError(
                "simulated and market data never mix, and that schema has the other; give another --schema"
            )
        if not made:
            self._cursor.execute(
                f"insert into {self._register} values ($1, $2)", (table.fullname, is_simulated)
            )
        return columns

    def copy(self, source: DuckDBPyConnection, declared: sa.Table, *, is_simulated: bool) -> None:
        table = _placed(declared, self._schema)
        held = self._claim(table, is_simulated=is_simulated)
        if declared.info.get("is_view"):
            self._rows("select set_config('search_path', $1, true)", quoted(self._schema))
            self._define(table, sql_text(query_of(table)), exists=bool(held))
        else:
            self._fill(source, declared, table, held)
        for comment in comments(table):
            self._cursor.execute(comment)

    def _define(self, view: sa.Table, text: str, *, exists: bool) -> None:
        """Only a view that has changed, since replacing one holds up its readers."""
        mark = (
            f"{view.fullname} {digest(text, view.columns.keys())}"  # select * gains columns with the same text
        )
        if not (exists and self._rows(f"select 1 from {self._register} where name = $1", mark)):
            self._cursor.execute(text)
            self._cursor.execute(
                f"delete from {self._register} where starts_with(name, $1)", (f"{view.fullname} ",)
            )
            self._cursor.execute(f"insert into {self._register} (name) values ($1)", (mark,))

    def _fill(self, source: DuckDBPyConnection, declared: sa.Table, table: sa.Table, held: set[str]) -> None:
        self._cursor.execute(to_sql(table.delete() if held else CreateTable(table)))
        for column in table.columns:
            if held and column.name not in held:
                self._cursor.execute(f"alter table {_full_name(table)} add {to_sql(CreateColumn(column))}")
        # PostgreSQL's text cannot hold a zero byte, which a rejected row may have.
        columns = (
            sa.func.replace(column, sa.func.chr(0), "").label(column.name)
            if isinstance(column.type, sa.String)
            else column
            for column in declared.columns
        )
        query = sa.select(*columns)
        if declared is meta.data_dictionary:
            query = query.where(declared.c.table_name.in_([mirrored.fullname for mirrored in _MIRRORED]))
        rows = source.execute(to_sql(query)).to_arrow_reader(200_000)
        self._cursor.adbc_ingest(table.name, rows, mode="append", db_schema_name=table.schema)


def mirror(home: Home, url: str | None, schema: str | None, progress: Progress) -> int:
    """Returns the number of tables. The password appears in no message."""
    settings = read_settings(home.settings_file)
    url = url or (settings.sync_url.get_secret_value() if settings.sync_url else "")
    if not url.startswith(("postgresql://", "postgres://")):
        raise UsageError("give an address that starts with postgresql://, or set sync_url")
    try:
        from adbc_driver_manager import Error
        from adbc_driver_postgresql.dbapi import connect
    except ImportError as error:
        raise TsydbError(
            "syncing needs the postgres extra: pip install '.[postgres]' in tsydb's folder"
        ) from error
    with open_published(home) as source:
        if is_outdated(source):
            raise TsydbError(OUTDATED)

        def copy_all(cursor: Any) -> None:
            target = _Target(cursor, schema or settings.sync_schema)
            for done, table in enumerate(_MIRRORED, 1):
                progress("Mirroring tables", done, len(_MIRRORED))
                target.copy(source, table, is_simulated=home.is_simulated)

        try:
            commit_without_queueing(partial(connect, url), copy_all, progress)
        except Error as error:
            reason = _without_password(str(error).strip(), url)
        else:
            return len(_MIRRORED)
    # Raised out here, so that the driver's own error is not attached to it.
    raise TsydbError(f"the sync failed, and PostgreSQL is as it was: {reason}")


def mirror_if_changed(home: Home, settings: Settings, progress: Progress) -> None:
    address = re.sub(
        r"://.*@|password=[^&]*", "", settings.sync_url.get_secret_value() if settings.sync_url else ""
    )
    record, state = (
        home.state / "mirrored.json",
        digest(address, settings.sync_schema, published_file.stamp(home)),
    )
    if read_note(record, None) != state:
        mirror(home, None, None, progress)
        write_json(record, state)
