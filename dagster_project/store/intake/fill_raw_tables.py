"""Reads what the archive has and the raw tables lack."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import duckdb
import numpy as np
import pandas as pd
import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from dagster_project.errors import RefusedError, TsydbError, is_explained, is_interruption
from dagster_project.feeds.file_reader import Reading, concatenate, read_file
from dagster_project.feeds.reading.table import NO_TERMS
from dagster_project.progress import Progress
from dagster_project.store.archive.load_index import Load
from dagster_project.store.disk import read_note
from dagster_project.store.warehouse import Warehouse
from dagster_project.store.working import writing
from dagster_project.store.working.change_log import Changes
from dagster_project.store.working.corrections import withdraw_other_readings
from dagster_project.store.working.ddl import raw_tables, to_sql
from dagster_project.store.working.known_data import KnownData, may_displace
from models import meta
from pricing.warm_up import compiling_ahead

_ROWS_A_WRITE = 300_000
_FILES_TO_COMPILE_BESIDE = 100
_MOST_DEATHS = 2  # one may be a power cut


class ReadFile(NamedTuple):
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


def _write_together(warehouse: Warehouse, files: list[ReadFile]) -> None:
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
                withdraw_other_readings(connection, warehouse.archive, load)
        warehouse.archive.commit()


def _write(warehouse: Warehouse, files: list[ReadFile]) -> None:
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
            _write_together(warehouse, [ReadFile(files[0].load, Reading(), reason)])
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
            "two runs died while reading it, perhaps of its size; split it, or free memory and load it again"
        )
    mark.parent.mkdir(exist_ok=True)
    mark.write_text(str(deaths + 1))
    try:
        yield
    finally:
        mark.unlink()


def _read(warehouse: Warehouse, load: Load, known_terms: Callable[[], pd.DataFrame]) -> ReadFile:
    try:
        content = warehouse.archive.content(load)
    except TsydbError as error:
        if load.withdrawn_at is None:
            raise
        return ReadFile(load, Reading(), str(error))
    try:
        with _counting_deaths(warehouse, load):
            is_download = load.origin == "download"
            reading = read_file(
                content,
                load.name,
                load.options,
                load.loaded_at.date(),
                is_download=is_download,
                known_terms=known_terms,
            )
    except RefusedError as error:
        return ReadFile(load, Reading(), str(error))
    return ReadFile(load, reading)


def _withdraw(connection: DuckDBPyConnection, load: Load) -> None:
    changes = Changes(connection)
    with writing.transaction(connection):
        # Not an update, whose old values would stay in the row group's minimum and maximum.
        [row] = (
            connection.execute("delete from meta.loads where load_id = ? returning *", [load.load_id])
            .to_arrow_table()
            .to_pylist()
        )
        row |= {"status": "withdrawn", "withdrawn_at": load.withdrawn_at}
        writing.append(connection, meta.loads, writing.records([row]))
        changes.record(meta.loads)
        for table in raw_tables():
            days = sa.select(table.c[table.info["dated_by"]]).distinct().where(table.c.load_id == load.load_id)
            changes.record(table, [day for (day,) in connection.execute(to_sql(days)).fetchall()])


def _is_compared(load: Load, reading: Reading) -> bool:
    return load.origin != "download" and not load.options.trust and may_displace(reading)


def _first_reading(warehouse: Warehouse, load: Load) -> tuple[ReadFile | None, bool]:
    """Reads a file without the warehouse. Returns its rows, or None if it needs the terms of known securities.

    The flag says that it must wait for the files that came with it, to get those terms or to be compared.
    """
    asked = []

    def none_yet() -> pd.DataFrame:
        asked.append(True)
        return NO_TERMS

    file = _read(warehouse, load, none_yet)
    return None if asked else file, bool(asked) or _is_compared(load, file.reading)


def against_known(warehouse: Warehouse, load: Load, known: KnownData, file: ReadFile | None = None) -> ReadFile:
    """`file` is a first reading, if there was one that did not need the known terms."""
    file = file or _read(warehouse, load, known.terms)
    try:
        if _is_compared(load, file.reading):
            known.refuse_if_it_disagrees(file.reading)
    except RefusedError as error:
        return ReadFile(load, Reading(), str(error))
    except (duckdb.Error, ValueError) as error:
        if is_explained(error) or is_interruption(error):
            raise
        return ReadFile(load, Reading(), f"its rows could not be stored ({type(error).__name__}: {error})")
    return file


def _read_all(warehouse: Warehouse, unread: list[Load], progress: Progress) -> None:
    pending, waiting = list[ReadFile](), list[tuple[Load, ReadFile | None]]()
    row_count = waiting_count = 0
    if len(unread) >= _FILES_TO_COMPILE_BESIDE:
        warehouse.held.enter_context(compiling_ahead())
    for done, load in enumerate(unread, 1):
        progress("Reading files", done, len(unread))
        file, must_wait = _first_reading(warehouse, load)
        if file and not must_wait:
            pending.append(file)
            row_count += file.reading.row_count
        else:  # beyond a limit they are read again, rather than held in memory
            waiting.append((load, file if waiting_count < 4 * _ROWS_A_WRITE else None))
            waiting_count += file.reading.row_count if file else 0
        ends_batch = done == len(unread) or unread[done].batch != load.batch
        if pending and (row_count >= _ROWS_A_WRITE or done == len(unread) or (ends_batch and waiting)):
            _write(warehouse, pending)
            pending, row_count = [], 0
        if ends_batch and waiting:
            # Par yields come first, since swaps are checked against them.
            for own, first in sorted(
                waiting, key=lambda pair: not pair[1] or "par_yields" not in pair[1].reading.feeds
            ):
                # What counts as known follows from the log alone, so that a rebuild comes to the same verdict.
                known = KnownData(warehouse.connection, warehouse.archive.loads.held_with(own))
                _write(warehouse, [against_known(warehouse, own, known, first)])
            waiting, waiting_count = [], 0


def backlog(warehouse: Warehouse) -> tuple[list[Load], list[Load]]:
    """The loads that the raw tables lack, and those whose withdrawal they lack."""
    connection, index = warehouse.connection, warehouse.archive.loads
    [(count, last_read, withdrawn)] = connection.execute(
        "select count(*), coalesce(max(load_id), 0), list(load_id) filter (withdrawn_at is not null) "
        "from meta.loads"
    ).fetchall()
    unread, gone = index.after(last_read), set(withdrawn or ())
    if count < last_read:  # a run died before the files that waited for their batch
        read = {load_id for (load_id,) in connection.execute("select load_id from meta.loads").fetchall()}
        unread = [load for load in index.after(0) if load.load_id not in read]
    return unread, [load for load in index.withdrawn() if load.load_id not in gone]


def fill_raw_tables(warehouse: Warehouse, progress: Progress) -> None:
    _read_all(warehouse, backlog(warehouse)[0], progress)
    for load in backlog(warehouse)[1]:  # reading a file may withdraw another
        _withdraw(warehouse.connection, load)
