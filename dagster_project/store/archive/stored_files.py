"""Every file ever given, under its hash, and the log of arrivals. All else follows from these."""

import bz2
import hashlib
import os
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from dagster_project.errors import TsydbError
from dagster_project.feeds.file_reader import clues_in_name
from dagster_project.read_options import ReadOptions
from dagster_project.store.archive.archive_log import Arrived, Event, Origin, Withdrawn, as_record
from dagster_project.store.archive.load_index import Load, LoadIndex
from dagster_project.store.disk import append_lines, replacing, sync_files
from dagster_project.store.home import Home, utc_now

# A download is stored compressed if that leaves at most this share of it. A user's file stays as it is.
_WORTH_COMPRESSING = 0.8
_COMPRESSED_ALREADY = (b"PK", b"\x1f\x8b")


class Arrival(NamedTuple):
    name: str
    place: str
    sha256: str
    origin: Origin
    options: ReadOptions


def stored_hashes(folder: Path) -> set[str]:
    return {file.name.removesuffix(".bz2") for part in folder.glob("??") for file in os.scandir(part)}


class Archive:
    """Use it under the home's lock. Additions count once `commit` has logged them."""

    def __init__(self, home: Home) -> None:
        self.folder, self._log = home.archive, home.archive_log
        self.loads = LoadIndex(home)
        self.refused: set[int] = set()  # told by whoever has read them
        self._unlogged: list[Event] = []
        self._batch = 0  # the first of the loads that are not logged yet
        self._unsynced: set[Path] = set()

    def _record(self, event: Event) -> Load:
        self._unlogged.append(event)
        self.loads.apply(event)
        return self.loads[event.load_id]

    def commit(self) -> None:
        sync_files(self._unsynced)
        self._unsynced.clear()
        if self._unlogged:
            append_lines(self._log, map(as_record, self._unlogged))
            self._unlogged, self._batch = [], 0
        self.loads.commit()

    def _paths(self, sha256: str) -> tuple[Path, Path]:
        plain = self.folder / sha256[:2] / sha256
        return plain, plain.with_suffix(".bz2")

    def _stored(self, sha256: str) -> tuple[Path, bytes] | None:
        for path in self._paths(sha256):
            with suppress(OSError, ValueError):
                content = bz2.decompress(path.read_bytes()) if path.suffix else path.read_bytes()
                if hashlib.sha256(content).hexdigest() == sha256:
                    return path, content
        return None

    def store(self, content: bytes, name: str, place: str, origin: Origin, options: ReadOptions) -> Arrival:
        """Keeps the bytes, or mends a damaged copy of them. They are no load until `add`."""
        sha256 = hashlib.sha256(content).hexdigest()
        if not (stored := self._stored(sha256)):
            path, packed_path = self._paths(sha256)
            if origin == "download" and not content.startswith(_COMPRESSED_ALREADY):
                packed = bz2.compress(content)
                if len(packed) <= _WORTH_COMPRESSING * len(content):
                    path, content = packed_path, packed
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path, sync=False) as draft:
                draft.write_bytes(content)
            self._unsynced.add(path)
        elif not self.loads.with_hash(sha256):  # a run that died may have written it
            self._unsynced.add(stored[0])
        return Arrival(name, place, sha256, origin, options)

    def add(self, arrival: Arrival) -> Load:
        """The file's load: the one that it repeats, or a new one."""
        return self.repeated_by(arrival) or self.add_anew(arrival)

    def add_anew(self, arrival: Arrival) -> Load:
        load_id = self.loads.last_id + 1
        self._batch = self._batch or load_id
        return self._record(Arrived(load_id=load_id, at=utc_now(), batch=self._batch, **arrival._asdict()))

    def renew(self, load: Load) -> Load:
        return self.add_anew(Arrival(load.name, load.place, load.sha256, load.origin, load.options))

    def repeated_by(self, arrival: Arrival) -> Load | None:
        same_bytes = reversed(self.loads.with_hash(arrival.sha256))
        return next((earlier for earlier in same_bytes if self._repeats(earlier, arrival)), None)

    def _repeats(self, earlier: Load, arrival: Arrival) -> bool:
        if earlier.options != arrival.options:
            return False
        # A name can give a date or a feed, and so make the same bytes another load. A folder's name can only
        # help a file that was refused without it.
        names = [
            given if earlier.load_id in self.refused else PurePosixPath(given).name
            for given in (earlier.name, arrival.name)
        ]
        if names[0] != names[1] and clues_in_name(names[0]) != clues_in_name(names[1]):
            return False
        if earlier.withdrawn_at:  # only a command brings a withdrawn file back
            return earlier.is_unwanted and arrival.origin != "load"
        # A file that was changed and then changed back is a correction too.
        versions = self.loads.held_from(arrival.place)
        return not any(load.load_id > earlier.load_id and load.sha256 != earlier.sha256 for load in versions)

    def withdraw(self, load_id: int, *, by_user: bool = True) -> None:
        self._record(Withdrawn(load_id=load_id, at=utc_now(), by_user=by_user))

    def missing(self) -> list[Load]:
        """The loads whose copy is gone. Unlike `damaged`, it opens no file."""
        stored, held = stored_hashes(self.folder), self.loads.hashes(held_only=True)
        return [self.loads[load_id] for load_id, sha256 in held.items() if sha256 not in stored]

    def damaged(self) -> list[Load]:
        return [load for load in self.loads.after(0) if not load.withdrawn_at and not self._stored(load.sha256)]

    def loss_of(self, loads: list[Load]) -> TsydbError:
        first, more = loads[0], f", as are those of {len(loads) - 1:,} more files" * (len(loads) > 1)
        return TsydbError(
            f"the archived copy of {first.name} ({self._paths(first.sha256)[0]}) is missing or damaged{more}. "
            f"Restore it, load that file again, or run tsydb withdraw {first.load_id}; "
            "tsydb rebuild --drop-missing goes on without all such files"
        )

    def content(self, load: Load) -> bytes:
        if not (stored := self._stored(load.sha256)):
            raise self.loss_of([load])
        return stored[1]
