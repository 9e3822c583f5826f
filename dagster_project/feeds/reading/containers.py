"""Unpacks gzip and zip in memory. A member's path is only ever a label."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import limits

_WORKBOOK_MARKS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_UNPACKING_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def is_clutter(name: str) -> bool:
    """Hidden files, and what editors and operating systems leave in folders."""
    hidden = any(
        part.startswith((".", "~$", "__MACOSX")) and part not in (".", "..") for part in name.split("/")
    )
    return hidden or name.lower().endswith(("thumbs.db", "desktop.ini", ".part", ".crdownload", ".tmp"))


class Unpacker:
    """Holds one file's budget of unpacked bytes, across all its layers."""

    def __init__(self) -> None:
        self._spent = 0

    def members(self, content: bytes, name: str = "", depth: int = 0) -> Iterator[tuple[str, bytes]]:
        """Each plain file inside, with its name there; a file that is not packed is its own only member."""
        if not content.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
            yield name, content
            return
        try:
            if content.startswith(b"\x1f\x8b"):
                yield from self._deeper(self._gunzip(content), name, depth)
                return
            archive = zipfile.ZipFile(io.BytesIO(content))
            limits.hold(len(archive.infolist()), limits.ZIP_MEMBERS, "members")
            # zipfile reads no more than a member declares.
            self._spend(sum(member.file_size for member in archive.infolist()))
            if _WORKBOOK_MARKS & set(archive.namelist()):
                yield name, content
                return
            for member in sorted(archive.infolist(), key=lambda member: member.filename):
                if not member.is_dir() and not is_clutter(member.filename):
                    yield from self._deeper(archive.read(member), member.filename, depth)
        except _UNPACKING_ERRORS as error:
            raise RefusedError(f"the compressed file is cut off, damaged or locked ({error})") from error

    def _deeper(self, content: bytes, name: str, depth: int) -> Iterator[tuple[str, bytes]]:
        limits.hold(depth + 1, limits.ZIP_NESTING, "layers of compression")
        return self.members(content, name, depth + 1)

    def _gunzip(self, content: bytes) -> bytes:
        pieces = []
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            while piece := stream.read(2**22):
                self._spend(len(piece))
                pieces.append(piece)
        return b"".join(pieces)

    def _spend(self, size: int) -> None:
        self._spent += size
        limits.hold(self._spent, limits.UNZIPPED_BYTES, "bytes when unpacked")
