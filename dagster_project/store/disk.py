"""Writes that a crash or a full disk cannot leave half done."""

import json
import os
from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from dagster_project.errors import TsydbError

_SYNCS_AT_ONCE = 16


class Stamp(NamedTuple):
    """Differs once a file was written or replaced, even if its size and time were put back."""

    size: int
    modified_ns: int
    touched_ns: int
    inode: int


def stamp_of(file: Path | str) -> Stamp:
    status = os.stat(file)  # noqa: PTH116 (a Path costs more than the call)
    return Stamp(status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)


def sync_folder(folder: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _sync_file(file: Path) -> None:
    with file.open("rb+") as written:
        os.fsync(written.fileno())


def sync_files(files: Collection[Path]) -> None:
    """Many at once, which lets the disk serve them together."""
    with ThreadPoolExecutor(_SYNCS_AT_ONCE) as pool:
        list(pool.map(_sync_file, files))
        list(pool.map(sync_folder, {file.parent for file in files}))


@contextmanager
def replacing(target: Path, *, sync: bool = True) -> Iterator[Path]:
    """A path to write, which takes the place of `target` in one step if the block ends well.

    Without `sync`, it is safe from a power cut only after `sync_files`.
    """
    draft = target.with_name(f".{target.name}.part")
    try:
        draft.unlink(missing_ok=True)
        yield draft
        if sync:
            _sync_file(draft)
        draft.replace(target)
        if sync:
            sync_folder(target.parent)
    finally:
        draft.unlink(missing_ok=True)


def write_json(target: Path, value: Any) -> None:
    with replacing(target) as draft:
        draft.write_text(json.dumps(value, indent=1), encoding="utf-8")


def read_json(source: Path, default: Any) -> Any:
    try:
        return json.loads(source.read_bytes()) if source.exists() else default
    except ValueError as error:
        raise TsydbError(f"{source} is damaged ({error}); restore it from a backup") from error


def read_note(source: Path, default: Any) -> Any:
    """For a file in state/, which has no backup and can be done without."""
    try:
        return json.loads(source.read_bytes())
    except (OSError, ValueError):
        return default


def read_lines(log: Path, *, skip_damaged: bool = False) -> list[Any]:
    """The records of a log. A last line without its line end was never finished, and does not count."""
    lines = log.read_bytes().split(b"\n")[:-1] if log.exists() else []
    with suppress(ValueError):  # several times faster than a line at a time
        if len(records := json.loads(b"[" + b",".join(lines) + b"]")) == len(lines):
            return list(records)
    records = []
    for number, line in enumerate(lines, 1):
        try:
            records.append(json.loads(line))
        except ValueError as error:
            if not skip_damaged:
                raise TsydbError(f"line {number} of {log} is damaged; restore it from a backup") from error
    return records


def append_lines(log: Path, records: Iterable[Any]) -> None:
    with log.open("ab+") as file:
        file.seek(max(file.tell() - 1, 0))
        if file.read() not in (b"", b"\n"):
            file.seek(0)
            file.truncate(file.read().rfind(b"\n") + 1)
        file.write("".join(json.dumps(record) + "\n" for record in records).encode())
        file.flush()
        os.fsync(file.fileno())
    sync_folder(log.parent)
