"""Reads what the archive has and the raw tables lack."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from dagster_project.errors import RefusedError, TsydbError
from dagster_project.feeds.files import Reading, concatenate, read_file
from dagster_project.progress import Progress
from dagster_project.store import writing
from dagster_project.store.archive import Archive
from dagster_project.store.changes import Changes
from dagster_project.store.load_index import Load
from dagster_project.store.schema import raw_tables, to_sql
from models import meta

_ROWS_A_WRITE = 300_000


@dataclass
class _Pending:
    """Files read and not yet written. Many small files go in as one insert."""

    rows: dict[sa.Table, list[dict[str, Any]]] = field(default_factory=lambda: defaultdict(list))
    loads: list[dict[str, Any]] = field(default_factory=list)
    rejections: list[dict[str, Any]] = field(default_factory=list)
    row_count: int = 0

    def add(self, load: Load, reading: Reading, refusal: str | None) -> None:
        file = {"load_id": load.load_id, "file_name": load.name}
        dates = [columns[table.info["dated_by"]] for table, columns in reading.rows.items()]
        days = np.concatenate([np.array([], "datetime64[D]"), *dates])
        self.loads.append(
            {
                **file,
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
        )
        self.rejections += [file | rejection._asdict() for rejection in reading.rejections]
        self.row_count += reading.row_count
        for table, columns in reading.rows.items():
            self.rows[table].append({**columns, "load_id": np.full(len(columns["row_number"]), load.load_id)})

    def write(self, connection: DuckDBPyConnection) -> None:
        changes = Changes(connection)
        with writing.transaction(connection):
            for table, parts in self.rows.items():
                columns = concatenate(parts)
                writing.append(connection, table, columns)
                changes.record(table, np.unique(columns[table.info["dated_by"]]).tolist())
            writing.append(connection, meta.loads, writing.records(self.loads))
            writing.append(connection, meta.rejected_rows, writing.records(self.rejections))
            changes.record(meta.loads)


def _read(archive: Archive, load: Load) -> tuple[Reading, str | None]:
    try:
        content = archive.content(load)
    except TsydbError as error:
        if load.withdrawn_at is None:
            raise
        return Reading(), str(error)
    try:
        return read_file(
            content, load.name, load.options, load.loaded_at.date(), is_download=load.origin == "download"
        ), None
    except RefusedError as error:
        return Reading(), str(error)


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


def ingest(connection: DuckDBPyConnection, archive: Archive, progress: Progress) -> None:
    [(last_read, withdrawn)] = connection.execute(
        "select coalesce(max(load_id), 0), list(load_id) filter (withdrawn_at is not null) from meta.loads"
    ).fetchall()
    unread, gone = archive.loads.after(last_read), set(withdrawn or ())
    pending = _Pending()
    for done, load in enumerate(unread, 1):
        progress("Reading files", done, len(unread))
        pending.add(load, *_read(archive, load))
        if pending.row_count >= _ROWS_A_WRITE or done == len(unread):
            pending.write(connection)
            pending = _Pending()
    for load in archive.loads.withdrawn():
        if load.load_id not in gone:
            _withdraw(connection, load)
