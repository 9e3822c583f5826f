"""Takes users' files and folders into the archive."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from dagster_project.errors import RefusedError, TsydbError, UsageError
from dagster_project.feeds.reading import limits
from dagster_project.feeds.reading.containers import is_clutter
from dagster_project.read_options import ReadOptions
from dagster_project.store.archive.archive_log import Origin
from dagster_project.store.archive.load_index import Load
from dagster_project.store.archive.stored_files import Arrival
from dagster_project.store.home import Home, printable
from dagster_project.store.intake.fill_raw_tables import fill_raw_tables
from dagster_project.store.warehouse import Warehouse
from dagster_project.store.working.corrections import overridden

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


def names_below(folder: Path, unreadable: Callable[[str], object]) -> Iterator[str]:
    """Every file's path from `folder`, but for hidden ones and whatever a tsydb home keeps there."""

    def skip(error: OSError) -> None:
        unreadable(f"the folder {error.filename} cannot be read ({error.strerror}), and was skipped")

    for parent, folders, names in os.walk(folder, onerror=skip):
        home = Home(Path(parent))
        own = (home.archive, home.state, home.kept, home.published, home.marker, home.settings_file)
        is_home = home.marker.name in names and home.state.name in folders
        own_names = {path.name for path in own} if is_home else set()
        folders[:] = sorted(name for name in folders if not is_clutter(name) and name not in own_names)
        prefix = "".join(f"{part}/" for part in home.path.relative_to(folder).parts)
        yield from (prefix + name for name in sorted(set(names) - own_names) if not is_clutter(name))


def file_in(folder: Path, name: str, options: ReadOptions) -> UserFile:
    return UserFile(folder / name, printable(name), options)


def gather(paths: list[Path], options: ReadOptions, unreadable: Callable[[str], object]) -> list[UserFile]:
    """In order of path, so that the order of a command's arguments decides nothing."""
    if missing := [str(path) for path in paths if not path.exists()]:
        raise UsageError(f"no such file or folder: {', '.join(missing)}")
    files = {}
    for path in (path.absolute() for path in paths):
        folder, names = (path, names_below(path, unreadable)) if path.is_dir() else (path.parent, [path.name])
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
        holds, offered = ("a simulated market", "market") if home.is_simulated else ("market data", "simulated")
        raise TsydbError(
            f"{home.path} holds {holds}, which never mixes with {offered} data; give another --home"
        )
    home.note(simulated=simulated)


def is_simulated(folder: Path) -> bool:
    folder = Path(os.path.realpath(folder))
    return any(os.path.exists(above / SIMULATED_MARK) for above in (folder, *folder.parents))  # noqa: PTH110 (never raises)


def take(warehouse: Warehouse, files: list[UserFile], origin: Origin) -> dict[Path, Load]:
    """Returns the load of each file that could be read."""
    kinds = set(map(is_simulated, {Path(os.path.realpath(file.path)).parent for file in files}))
    if len(kinds) > 1:
        raise TsydbError("some of these files are simulated and some are not; the two never mix")
    for simulated in kinds:
        keep_apart(warehouse, simulated=simulated)
    archive, known = warehouse.archive, warehouse.archive.loads.last_id
    archive.refused, arrivals = set(warehouse.refusals()), {}
    for done, file in enumerate(files, 1):
        warehouse.progress("Archiving files", done, len(files))
        try:
            content = file.read()
        except RefusedError as error:
            warehouse.problems.append(f"{file.name} was refused: {error}")
        else:
            place = warehouse.home.place_of(file.path)
            arrivals[file.path] = archive.store(content, file.name, place, origin, file.options)
    if origin == "load":
        _renew_overridden(warehouse, list(arrivals.values()))
    taken = {path: archive.add(arrival) for path, arrival in arrivals.items()}
    # What stays in the inbox is reported once, and then by `tsydb status`.
    warehouse.given += [load for load in taken.values() if origin == "load" or load.load_id > known]
    archive.commit()
    return taken


def _renew_overridden(warehouse: Warehouse, arrivals: list[Arrival]) -> None:
    """The file that is loaded last wins, even if it had been before."""
    repeats = {
        load.load_id: arrival for arrival in arrivals if (load := warehouse.archive.repeated_by(arrival))
    }
    if repeats:
        fill_raw_tables(warehouse, warehouse.progress)
    for load_id in sorted(overridden(warehouse.connection, repeats)):
        warehouse.archive.add_anew(repeats[load_id])
