"""The home folder's layout, its format version and its lock."""

import datetime as dt
import os
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from filelock import FileLock, Timeout

from dagster_project.errors import TsydbError, UsageError
from dagster_project.progress import Progress
from dagster_project.store.disk import read_json, read_note, write_json

_DEFAULT = "~/.tsydb"
# MIGRATIONS[i] brings a home from format i + 1 to the next, and must be safe to run twice. Only the archive
# and the logs need them: the working database is built again from those when its layout changes.
MIGRATIONS: list[Callable[["Home"], None]] = [
    lambda home: None,  # format 2 may hold compressed downloads, which the code of format 1 cannot read
]


def format_version() -> int:
    return len(MIGRATIONS) + 1


def utc_now() -> dt.datetime:
    return dt.datetime.now(dt.UTC).replace(tzinfo=None)


def printable(name: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in name)


def inbox_place(name: str) -> str:
    return f"inbox/{name}"


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def named(cls, given: Path | None = None, default: str = _DEFAULT) -> Self:
        return cls(Path(given or os.environ.get("TSYDB_HOME") or default).expanduser().absolute())

    @classmethod
    def find(cls, given: Path | None = None, default: str = _DEFAULT) -> Self:
        """The home that is named, if this version can use it."""
        home = cls.named(given, default)
        if home.path.exists() and not home.path.is_dir():
            raise UsageError(f"the home {home.path} is a file; give a folder")
        home.refuse_if_newer()
        return home

    @property
    def published(self) -> Path:
        return self.path / "treasury.duckdb"

    @property
    def published_log(self) -> Path:
        """DuckDB's write-ahead log, which only a client that writes to the published file makes."""
        return self.path / "treasury.duckdb.wal"

    @property
    def kept(self) -> Path:
        return self.path / "kept"

    @property
    def settings_file(self) -> Path:
        return self.path / "tsydb.toml"

    @property
    def inbox(self) -> Path:
        return self.path / "inbox"

    @property
    def archive(self) -> Path:
        return self.path / "archive"

    @property
    def archive_log(self) -> Path:
        return self.archive / "log.jsonl"

    @property
    def state(self) -> Path:
        return self.path / "state"

    @property
    def working(self) -> Path:
        return self.state / "working.duckdb"

    @property
    def reading_marks(self) -> Path:
        """Has a mark for each file while it is being read."""
        return self.state / "reading"

    @property
    def marker(self) -> Path:
        return self.path / "format.json"

    def place_of(self, file: Path) -> str:
        """What a file is known by when it changes. That holds for one in the inbox even if the home moves."""
        for resolve in (os.path.abspath, os.path.realpath):
            path, inbox = resolve(file), f"{resolve(self.inbox)}{os.sep}"
            if path.startswith(inbox):
                return inbox_place(printable(Path(path.removeprefix(inbox)).as_posix()))
        return printable(path)

    @property
    def is_simulated(self) -> bool:
        return bool(self._facts().get("simulated"))

    def _facts(self) -> dict[str, Any]:
        facts = read_json(self.marker, {"format_version": format_version()})
        if not isinstance(facts, dict) or not isinstance(facts.get("format_version"), int):
            raise TsydbError(f"{self.marker} gives no format_version; restore it from a backup")
        return facts

    def note(self, **facts: Any) -> None:
        write_json(self.marker, self._facts() | facts)

    def refuse_if_newer(self) -> None:
        if (found := self._facts()["format_version"]) > format_version():
            raise TsydbError(
                f"{self.path} has format {found}, from a newer tsydb; this one reads up to format "
                f"{format_version()}. Upgrade tsydb. Nothing was changed"
            )

    @contextmanager
    def locked(self, command: str, wait_seconds: float, progress: Progress) -> Iterator[None]:
        """The right to write, with the home created or migrated. The system frees the lock if we die."""
        self.refuse_if_newer()
        if self.published.exists() and not self.marker.exists() and not self.archive.exists():
            raise TsydbError(
                f"{self.published} has no archive beside it, and would be replaced; use another home"
            )
        for folder in (self.state, self.inbox):
            folder.mkdir(parents=True, exist_ok=True)
        lock, holder = FileLock(self.state / "lock", thread_local=False), self.state / "lock_holder.json"
        try:
            try:
                lock.acquire(timeout=0)
            except Timeout:
                progress(f"Waiting for {read_note(holder, 'another run')}")
                lock.acquire(timeout=wait_seconds)
        except Timeout as error:
            raise TsydbError(f"{self.path} is locked by {read_note(holder, 'another run')}") from error
        try:
            since = f"{utc_now():%Y-%m-%d %H:%M:%S} UTC"
            write_json(
                holder, f"tsydb {command}, process {os.getpid()} on {socket.gethostname()}, since {since}"
            )
            self._migrate()
            yield
        finally:
            lock.release()

    @property
    def is_locked(self) -> bool:
        try:
            with FileLock(self.state / "lock", timeout=0):
                return False
        except OSError:  # a Timeout is one; a reader without the right to write cannot tell
            return True

    def _migrate(self) -> None:
        self.refuse_if_newer()
        if not self.marker.exists():
            self.note()
        for version in range(self._facts()["format_version"], format_version()):
            MIGRATIONS[version - 1](self)
            self.note(format_version=version + 1)
