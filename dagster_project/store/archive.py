"""Every file ever given, under its hash, and the log of arrivals. All else follows from these."""

import bz2
import hashlib
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from dagster_project.errors import TsydbError
from dagster_project.feeds.file_reader import clues_in_name
from dagster_project.read_options import ReadOptions
from dagster_project.store.disk import append_lines, replacing, sync_files
from dagster_project.store.home import Home, utc_now
from dagster_project.store.load_index import Load, LoadIndex, Origin

# A download is stored compressed if that leaves at most this share of it. A user's file stays as it is.
_WORTH_COMPRESSING = 0.8
_COMPRESSED_ALREADY = (b"PK", b"\x1f\x8b")


class Arrival(NamedTuple):
    name: str
    place: str
    sha256: str
    origin: Origin
    options: ReadOptions


class Archive:
    """Use it under the home's lock. Additions count once `commit` has logged them."""

    def __init__(self, home: Home) -> None:
        self.folder, self._log = home.archive, home.archive / "log.jsonl"
        self.loads = LoadIndex(home.state / "loads.sqlite", self._log)
        self.refused: set[int] = set()  # told by whoever has read them
        self._unlogged: list[dict[str, Any]] = []
        self._batch = 0  # the first of the loads that are not logged yet
        self._unsynced: set[Path] = set()

    def _record(self, event: str, load_id: int, **fields: Any) -> Load:
        self._unlogged.append({"event": event, "load_id": load_id, "at": utc_now().isoformat(), **fields})
        self.loads.apply(self._unlogged[-1])
        return self.loads[load_id]

    def commit(self) -> None:
        sync_files(self._unsynced)
        self._unsynced.clear()
        if self._unlogged:
            append_lines(self._log, self._unlogged)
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
        given = arrival.options.model_dump(mode="json", exclude_defaults=True)
        load_id = self.loads.last_id + 1
        self._batch = self._batch or load_id
        return self._record("load", load_id, **arrival._asdict() | {"options": given, "batch": self._batch})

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
        self._record("withdraw", load_id, by_user=by_user)

    def withdraw_other_readings(self, load: Load) -> None:
        """The same file with other options is a correction of how it was read. Call it if that one worked."""
        for earlier in self.loads.with_hash(load.sha256):
            is_held = (
                earlier.load_id < load.load_id and earlier.place == load.place and not earlier.withdrawn_at
            )
            if is_held and earlier.options != load.options and earlier.options.date == load.options.date:
                self.withdraw(earlier.load_id, by_user=False)

    def withdraw_damaged(self) -> None:
        for load in self.loads.after(0):
            if not load.withdrawn_at and not self._stored(load.sha256):
                self.withdraw(load.load_id, by_user=False)
        self.commit()

    def content(self, load: Load) -> bytes:
        if not (stored := self._stored(load.sha256)):
            raise TsydbError(
                f"the archived copy of {load.name} ({self._paths(load.sha256)[0]}) is missing or damaged. "
                f"Restore it, load that file again, or run tsydb withdraw {load.load_id}; "
                "tsydb rebuild --drop-missing goes on without all such files"
            )
        return stored[1]
