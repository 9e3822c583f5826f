"""Reads what the archive has and the raw tables lack."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import duckdb
import numpy as np
import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from dagster_project.errors import RefusedError, TsydbError, is_explained, is_interruption
from dagster_project.feeds.file_reader import Reading, concatenate, read_file
from dagster_project.progress import Progress
from dagster_project.store import writing
from dagster_project.store.change_log import Changes
from dagster_project.store.ddl import raw_tables, to_sql
from dagster_project.store.disk import read_note
from dagster_project.store.load_index import Load
from dagster_project.store.warehouse import Warehouse
from models import meta

_ROWS_A_WRITE = 300_000
_MOST_DEATHS = 2  # one may be a power cut


class _ReadFile(NamedTuple):
    load: Load
    reading: Reading
    refusal: str | None = None

    def facts(self) -> dict[str, Any]:
        load, reading, refusal = self
        dates = [columns[table.info["dated_by"]] for table, columns in reading.rows.items()]
        days = np.concatenate([np.array([], "datetime64[D]"), *dates])
        return {
            "load_id": load.load_id,
            "file_name": load.name,
            "loaded_at": load.loaded_at,
            "sha256": load.sha256,
            "origin": load.origin,
            "status": "refused" if refusal else "loaded" if reading.row_count else "empty",
            "feed": ", ".join(reading.feeds) or None,
            "row_count": reading.row_count,
            "rejected_count": len(reading.rejections),
            "first_date": days.min().item() if len(days) else None,
            "last_date": days.max().item() if len(days) else None,
            "reason": refusal
            or "; ".join(reading.notes)
            or (None if reading.row_count else "it has no rows to take"),
        }


def _write_together(warehouse: Warehouse, files: list[_ReadFile]) -> None:
    """Many small files go in as one insert."""
    connection, changes = warehouse.connection, warehouse.changes
    rows, rejections = defaultdict(list), list[dict[str, Any]]()
    for load, reading, _ in files:
        file = {"load_id": load.load_id, "file_name": load.name}
        rejections += [file | rejection._asdict() for rejection in reading.rejections]
        for table, columns in reading.rows.items():
            rows[table].append({**columns, "load_id": np.full(len(columns["row_number"]), load.load_id)})
    with writing.transaction(connection):
        for table, parts in rows.items():
            columns = concatenate(parts)
            writing.append(connection, table, columns)
            changes.record(table, np.unique(columns[table.info["dated_by"]]).tolist())
        writing.append(connection, meta.loads, writing.records([file.facts() for file in files]))
        writing.append(connection, meta.rejected_rows, writing.records(rejections))
        changes.record(meta.loads)
        for load, reading, _ in files:
            if reading.row_count and not load.withdrawn_at:
                warehouse.archive.withdraw_other_readings(load)
        warehouse.archive.commit()


def _write(warehouse: Warehouse, files: list[_ReadFile]) -> None:
    """A file whose rows cannot be stored is refused, and the others go in."""
    try:
        _write_together(warehouse, files)
    except Exception as error:
        if is_interruption(error) or (
            is_explained(error) and not isinstance(error, duckdb.OutOfMemoryException)
        ):
            raise
        if len(files) == 1:
            reason = f"its rows could not be stored ({type(error).__name__}: {error})"
            _write_together(warehouse, [_ReadFile(files[0].load, Reading(), reason)])
            return
        for half in (files[: len(files) // 2], files[len(files) // 2 :]):
            _write(warehouse, half)


@contextmanager
def _counting_deaths(warehouse: Warehouse, load: Load) -> Iterator[None]:
    """A reader that runs out of memory or crashes ends the process, and would end every later one."""
    mark = warehouse.home.reading_marks / load.sha256
    deaths = read_note(mark, 0)
    if deaths >= _MOST_DEATHS:
        raise RefusedError(
            "two runs died while reading it, perhaps of its size; split it, or try again with tsydb rebuild"
        )
    mark.parent.mkdir(exist_ok=True)
    mark.write_text(str(deaths + 1))
    try:
        yield
    finally:
        mark.unlink()


def _read(warehouse: Warehouse, load: Load) -> _ReadFile:
    try:
        content = warehouse.archive.content(load)
    except TsydbError as error:
        if load.withdrawn_at is None:
            raise
        return _ReadFile(load, Reading(), str(error))
    try:
        with _counting_deaths(warehouse, load):
            is_download = load.origin == "download"
            reading = read_file(
                content, load.name, load.options, load.loaded_at.date(), is_download=is_download
            )
    except RefusedError as error:
        return _ReadFile(load, Reading(), str(error))
    return _ReadFile(load, reading)


def _withdraw(connection: DuckDBPyConnection, load: Load) -> None:
    changes = Changes(connection)
    with writing.transaction(connection):
        connection.execute(
            "update meta.loads set status = 'withdrawn', withdrawn_at = ? where load_id = ?",
            [load.withdrawn_at, load.load_id],
        )
        changes.record(meta.loads)
        for table in raw_tables():
            days = sa.select(table.c[table.info["dated_by"]]).distinct().where(table.c.load_id == load.load_id)
            changes.record(table, [day for (day,) in connection.execute(to_sql(days)).fetchall()])


def fill_raw_tables(warehouse: Warehouse, progress: Progress) -> None:
    connection, archive = warehouse.connection, warehouse.archive
    [(last_read, withdrawn)] = connection.execute(
        "select coalesce(max(load_id), 0), list(load_id) filter (withdrawn_at is not null) from meta.loads"
    ).fetchall()
    unread, gone = archive.loads.after(last_read), set(withdrawn or ())
    pending, row_count = list[_ReadFile](), 0
    for done, load in enumerate(unread, 1):
        progress("Reading files", done, len(unread))
        pending.append(_read(warehouse, load))
        row_count += pending[-1].reading.row_count
        if row_count >= _ROWS_A_WRITE or done == len(unread):
            _write(warehouse, pending)
            pending, row_count = [], 0
    for load in archive.loads.withdrawn():
        if load.load_id not in gone:
            _withdraw(connection, load)
