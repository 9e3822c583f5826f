"""Every file ever given, unchanged under its hash, and the log of arrivals. All else follows from these."""

import hashlib
from pathlib import Path, PurePosixPath
from typing import Any

from dagster_project.errors import TsydbError
from dagster_project.feeds.files import clues_in_name
from dagster_project.feeds.options import ReadOptions
from dagster_project.store.disk import append_lines, replacing, sync_files
from dagster_project.store.home import Home, utc_now
from dagster_project.store.load_index import Load, LoadIndex, Origin


class Archive:
    """Use it under the home's lock. Additions count once `commit` has logged them."""

    def __init__(self, home: Home) -> None:
        self._folder, self._log = home.archive, home.archive / "log.jsonl"
        self.loads = LoadIndex(home.state / "loads.sqlite", self._log)
        self.refused: set[int] = set()  # told by whoever has read them
        self._unlogged: list[dict[str, Any]] = []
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
            self._unlogged = []
        self.loads.commit()

    def _path(self, sha256: str) -> Path:
        return self._folder / sha256[:2] / sha256

    def add(self, content: bytes, name: str, place: str, origin: Origin, options: ReadOptions) -> Load:
        """The file's load: a new one, or the one that it repeats."""
        sha256 = hashlib.sha256(content).hexdigest()
        path = self._path(sha256)
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(exist_ok=True)
            with replacing(path, sync=False) as draft:
                draft.write_bytes(content)
            self._unsynced.add(path)
        same_bytes = self.loads.with_hash(sha256)
        for earlier in reversed(same_bytes):
            if self._repeats(earlier, name, place, origin, options):
                return earlier
        for earlier in same_bytes:
            # The same file with other options is a correction of how it was read, and replaces that reading.
            is_reread = (
                earlier.place == place and earlier.options != options and earlier.options.date == options.date
            )
            if is_reread and earlier.withdrawn_at is None:
                self.withdraw(earlier.load_id, by_user=False)
        self._unsynced.add(path)  # a run that died may have written it
        given = options.model_dump(mode="json", exclude_defaults=True)
        return self._record(
            "load", self.loads.last_id + 1, name=name, place=place, sha256=sha256, origin=origin, options=given
        )

    def _repeats(self, earlier: Load, name: str, place: str, origin: Origin, options: ReadOptions) -> bool:
        if earlier.options != options:
            return False
        # A name can give a date or a feed, and so make the same bytes another load. A folder's name can only
        # help a file that was refused without it.
        names = [
            given if earlier.load_id in self.refused else PurePosixPath(given).name
            for given in (earlier.name, name)
        ]
        if names[0] != names[1] and clues_in_name(names[0]) != clues_in_name(names[1]):
            return False
        if earlier.withdrawn_at:
            return earlier.is_unwanted and origin != "load"  # only a command brings a withdrawn file back
        # A file that was changed and then changed back is a correction too.
        since = self.loads.from_place_after(place, earlier.load_id)
        return not any(load.withdrawn_at is None and load.sha256 != earlier.sha256 for load in since)

    def withdraw(self, load_id: int, *, by_user: bool = True) -> None:
        self._record("withdraw", load_id, by_user=by_user)

    def content(self, load: Load) -> bytes:
        path = self._path(load.sha256)
        content = path.read_bytes() if path.exists() else None
        if content is None or hashlib.sha256(content).hexdigest() != load.sha256:
            raise TsydbError(
                f"the archived copy of {load.name} ({path}) is missing or damaged; "
                f"load that file again, or run: tsydb withdraw {load.load_id}"
            )
        return content
