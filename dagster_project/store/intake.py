"""Takes users' files and folders into the archive."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from dagster_project.errors import RefusedError, TsydbError, UsageError
from dagster_project.feeds.options import ReadOptions
from dagster_project.feeds.reading import limits
from dagster_project.feeds.reading.containers import is_clutter
from dagster_project.store.home import Home
from dagster_project.store.load_index import Load, Origin
from dagster_project.store.warehouse import Warehouse

# Stands in the folder of a simulated market's files.
SIMULATED_MARK = ".simulated"


class UserFile(NamedTuple):
    path: Path
    name: str
    options: ReadOptions

    def read(self) -> bytes:
        try:
            if not self.path.is_file():
                raise RefusedError("it is not a plain file")
            limits.hold(self.path.stat().st_size, limits.FILE_BYTES, "bytes")
            return self.path.read_bytes()
        except OSError as error:
            raise RefusedError(f"it cannot be read ({error.strerror})") from error


def _printable(name: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in name)


def names_below(folder: Path) -> Iterator[str]:
    """Every file's path from `folder`, but for hidden ones and whatever a tsydb home keeps there."""

    def unreadable(error: OSError) -> None:
        raise TsydbError(f"cannot read the folder {error.filename} ({error.strerror})")

    for parent, folders, names in os.walk(folder, onerror=unreadable):
        home = Home(Path(parent))
        own = (home.archive, home.state, home.published, home.marker, home.settings_file)
        own_names = {path.name for path in own} if home.marker.exists() and home.state.is_dir() else set()
        folders[:] = sorted(name for name in folders if not is_clutter(name) and name not in own_names)
        prefix = "".join(f"{part}/" for part in home.path.relative_to(folder).parts)
        yield from (prefix + name for name in sorted(set(names) - own_names) if not is_clutter(name))


def file_in(folder: Path, name: str, options: ReadOptions) -> UserFile:
    return UserFile(folder / name, _printable(name), options)


def gather(paths: list[Path], options: ReadOptions) -> list[UserFile]:
    """In order of path, so that the order of a command's arguments decides nothing."""
    if missing := [str(path) for path in paths if not path.exists()]:
        raise UsageError(f"no such file or folder: {', '.join(missing)}")
    files = {}
    for path in (path.absolute() for path in paths):
        folder, names = (path, names_below(path)) if path.is_dir() else (path.parent, [path.name])
        for name in names:
            file = file_in(folder, name, options)
            files[file.path] = file
    if not files:
        raise TsydbError(f"there are no files in {', '.join(map(str, paths))}")
    return [files[path] for path in sorted(files)]


def keep_apart(warehouse: Warehouse, *, simulated: bool) -> None:
    """A home is real or simulated from its first file on."""
    home = warehouse.home
    if home.is_simulated == simulated:
        return
    if warehouse.archive.loads.last_id:
        holds, offered = ("a simulated market", "real") if home.is_simulated else ("real data", "simulated")
        raise TsydbError(
            f"{home.path} holds {holds}, which never mixes with {offered} data; give another --home"
        )
    home.note(simulated=simulated)


def take(warehouse: Warehouse, files: list[UserFile], origin: Origin) -> dict[Path, Load]:
    """Returns the load of each file that could be read."""
    folders = {file.path.resolve().parent for file in files}
    kinds = {
        any((above / SIMULATED_MARK).exists() for above in (folder, *folder.parents)) for folder in folders
    }
    if len(kinds) > 1:
        raise TsydbError("some of these files are simulated and some are not; the two never mix")
    for simulated in kinds:
        keep_apart(warehouse, simulated=simulated)
    warehouse.archive.refused = set(warehouse.refusals())
    taken = {}
    for done, file in enumerate(files, 1):
        warehouse.progress("Archiving files", done, len(files))
        try:
            content = file.read()
        except RefusedError as error:
            warehouse.problems.append(f"{file.name} was refused: {error}")
        else:
            place = _printable(str(file.path.resolve()))
            known = warehouse.archive.loads.last_id
            load = taken[file.path] = warehouse.archive.add(content, file.name, place, origin, file.options)
            # What stays in the inbox is reported once, and then by `tsydb status`.
            if origin == "load" or load.load_id > known:
                warehouse.given.append(load)
    warehouse.archive.commit()
    return taken
