"""An SQLite index of the archive's log, for looking up loads by hash or place. It is rebuilt from the log."""

import datetime as dt
import os
import sqlite3
import uuid
from pathlib import Path
from typing import Any, NamedTuple

from dagster_project.errors import TsydbError
from dagster_project.read_options import ReadOptions
from dagster_project.store.archive.archive_log import Event, Origin, Withdrawn, read_events
from dagster_project.store.disk import stamp_of
from dagster_project.store.home import Home, inbox_place

# SQLite, since a load looks up each of its files, and DuckDB takes a hundred times as long for one row.
_LAYOUT = (
    "create table loads (load_id integer primary key, loaded_at, name, place, sha256, origin, options, "
    "withdrawn_at, is_unwanted, batch)",
    "create index by_hash on loads (sha256)",
    "create index by_place on loads (place)",
    "create index withdrawals on loads (load_id) where withdrawn_at is not null",
    "create table sightings (name primary key, stamp, load_id)",
    "create table source (identity, made_by, log_stamp)",
)


class Load(NamedTuple):
    load_id: int
    loaded_at: dt.datetime
    name: str
    place: str  # the path or the request that it came from
    sha256: str
    origin: Origin
    options: ReadOptions
    withdrawn_at: dt.datetime | None
    is_unwanted: bool  # withdrawn by a user, rather than replaced by another reading of the file
    batch: int  # the same for the files that one run was given


def _load(row: Any) -> Load:
    load_id, at, name, place, sha256, origin, options, withdrawn_at, is_unwanted, batch = row
    return Load(
        *(load_id, dt.datetime.fromisoformat(at), name, place, sha256, origin),
        ReadOptions.model_validate_json(options),
        dt.datetime.fromisoformat(withdrawn_at) if withdrawn_at else None,
        bool(is_unwanted),
        batch,
    )


class LoadIndex:
    """Made again from the log whenever that is not as the last `commit` left it."""

    def __init__(self, home: Home) -> None:
        self._path, self._log, self._inbox = home.state / "loads.sqlite", home.archive_log, home.inbox.resolve()
        self._database = self._connect()
        try:
            [(self.identity, *made_from)] = self._run("select * from source")
        except (TsydbError, ValueError):  # new, unfinished or damaged
            made_from = []
        if made_from != self._source():
            self.remake()

    def _connect(self) -> sqlite3.Connection:
        try:
            return sqlite3.connect(self._path, check_same_thread=False)
        except sqlite3.Error as error:
            raise TsydbError(f"cannot open {self._path} ({error})") from error

    def _run(self, statement: str, *values: Any) -> list[Any]:
        try:
            return self._database.execute(statement, values).fetchall()
        except sqlite3.DatabaseError as error:
            raise TsydbError(f"cannot use {self._path} ({error}). It is made again if you remove it") from error

    def _source(self) -> list[str]:
        return [repr(_LAYOUT), repr(stamp_of(self._log) if self._log.exists() else None)]

    def remake(self) -> None:
        self.close()
        for path in (self._path, self._path.with_name(f"{self._path.name}-journal")):
            path.unlink(missing_ok=True)
        self._database, self.identity = self._connect(), uuid.uuid4().hex
        self._run("begin")
        for statement in _LAYOUT:
            self._run(statement)
        for event in read_events(self._log):
            self.apply(event)
        self.commit()

    def apply(self, event: Event) -> None:
        load_id, at = event.load_id, event.at.isoformat()
        if isinstance(event, Withdrawn):
            marked = "update loads set withdrawn_at = ?, is_unwanted = ? where load_id = ?"
            self._run(marked, at, event.by_user, load_id)
            self._run("delete from sightings")  # a file that repeated this load may now be a new one
            return
        # Earlier releases logged a file in the inbox by its absolute path.
        place = inbox_place(event.name) if event.origin == "inbox" else event.place
        if event.origin == "load" and Path(place).is_relative_to(self._inbox):
            place = inbox_place(Path(place).relative_to(self._inbox).as_posix())
        options = event.options.model_dump_json(exclude_defaults=True)
        self._run(
            "insert or replace into loads values (?, ?, ?, ?, ?, ?, ?, null, false, ?)",
            *(load_id, at, event.name, place, event.sha256, event.origin, options, event.batch or load_id),
        )

    def commit(self) -> None:
        """Call it once the log has every record that was applied."""
        if self._database.in_transaction:
            self._run("delete from source")
            self._run("insert into source values (?, ?, ?)", self.identity, *self._source())
            self._run("commit")

    def close(self) -> None:
        self._database.close()

    @property
    def last_id(self) -> int:
        return int(self._run("select coalesce(max(load_id), 0) from loads")[0][0])

    def _where(self, condition: str, *values: Any) -> list[Load]:
        return [
            _load(row) for row in self._run(f"select * from loads where {condition} order by load_id", *values)
        ]

    def __getitem__(self, load_id: int) -> Load:
        return self._where("load_id = ?", load_id)[0]

    def held_with(self, load: Load) -> list[int]:
        """The loads from elsewhere that counted once `load` and its batch had arrived."""
        counted = """
            select load_id from loads
            where batch <= ? and place != ? and (withdrawn_at is null or withdrawn_at > ?)
        """
        return [
            load_id for (load_id,) in self._run(counted, load.batch, load.place, load.loaded_at.isoformat())
        ]

    def hashes(self, *, held_only: bool = False) -> dict[int, str]:
        return dict(
            self._run("select load_id, sha256 from loads where not ? or withdrawn_at is null", held_only)
        )

    def after(self, load_id: int) -> list[Load]:
        return self._where("load_id > ?", load_id)

    def held_from(self, place: str) -> list[Load]:
        return self._where("place = ? and withdrawn_at is null", place)

    def with_hash(self, sha256: str) -> list[Load]:
        return self._where("sha256 = ?", sha256)

    def withdrawn(self) -> list[Load]:
        return self._where("withdrawn_at is not null")

    def note_sighting(self, name: str, stamp: str, load_id: int) -> None:
        """An inbox file with this name and stamp is this load."""
        self._run("insert or replace into sightings values (?, ?, ?)", os.fsencode(name), stamp, load_id)

    def sighted_as(self, name: str, stamp: str) -> int | None:
        rows = self._run("select load_id from sightings where name = ? and stamp = ?", os.fsencode(name), stamp)
        return rows[0][0] if rows else None
