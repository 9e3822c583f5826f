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


def read_lines(log: Path) -> list[dict[str, Any]]:
    """The records of a log in state/, less the damaged ones and a last one that was never finished."""
    lines = log.read_bytes().split(b"\n")[:-1] if log.exists() else []
    try:  # several times faster than a line at a time
        records = json.loads(b"[" + b",".join(lines) + b"]")
    except ValueError:
        records = []
        for line in lines:
            with suppress(ValueError):
                records.append(json.loads(line))
    return [record for record in records if isinstance(record, dict)]


def drop_unfinished_line(log: Path) -> None:
    content = log.read_bytes() if log.exists() else b""
    if last := content.rpartition(b"\n")[2]:
        try:
            json.loads(last)
        except ValueError:
            os.truncate(log, len(content) - len(last))


def append_lines(log: Path, records: Iterable[Any]) -> None:
    """All of them, or none if the disk is full."""
    with log.open("ab+", buffering=0) as file:
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - 1, 0))
        line_end = b"" if file.read() in (b"", b"\n") else b"\n"
        unwritten = line_end + "".join(json.dumps(record) + "\n" for record in records).encode()
        try:
            while unwritten:
                unwritten = unwritten[file.write(unwritten) :]
            os.fsync(file.fileno())
        except BaseException:
            file.truncate(size)
            raise
    sync_folder(log.parent)
