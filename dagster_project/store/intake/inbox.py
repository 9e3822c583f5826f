"""The folder into which users drop files."""

import time
from collections.abc import Callable
from functools import cache
from pathlib import PurePosixPath
from typing import NamedTuple

from dagster_project.read_options import ReadOptions
from dagster_project.settings import Settings
from dagster_project.store.disk import Stamp, stamp_of
from dagster_project.store.home import Home
from dagster_project.store.intake.archive_user_files import file_in, is_simulated, names_below, take
from dagster_project.store.warehouse import Warehouse

# Someone who copies a file and then runs tsydb expects it taken, so a command only checks that it holds still.
_COMMANDS_WAIT_SECONDS = 2.0
# Two writes this close together can leave the same stamp.
_COARSEST_CLOCK_SECONDS = 2.0


class Entry(NamedTuple):
    options: ReadOptions
    stamp: Stamp

    def __str__(self) -> str:
        return f"{self.options.model_dump_json(exclude_defaults=True)} {tuple(self.stamp)}"


def listing(
    home: Home, settings: Settings, unreadable: Callable[[str], object] = lambda words: None
) -> dict[str, Entry]:
    """Each file by its path from the inbox."""
    by_folder = {PurePosixPath(folder): options for folder, options in settings.inbox.items()}

    @cache
    def options_of(folder: str) -> ReadOptions:
        """Those of the nearest folder that has any; "." is the inbox itself."""
        nearest_first = (PurePosixPath(folder), *PurePosixPath(folder).parents)
        return next((by_folder[above] for above in nearest_first if above in by_folder), ReadOptions())

    found, inbox = {}, home.inbox
    for name in names_below(inbox, unreadable) if inbox.is_dir() else ():
        try:
            found[name] = Entry(options_of(name.rpartition("/")[0]), stamp_of(f"{inbox}/{name}"))
        except FileNotFoundError:
            continue
        except OSError as error:
            unreadable(f"{inbox}/{name} cannot be read ({error.strerror}), and was skipped")
    return found


def is_settled(stamp: Stamp, seconds: float) -> bool:
    """A time far ahead is another machine's clock, not a write in progress."""
    return abs(time.time() - stamp.modified_ns / 1e9) >= seconds


def _still(warehouse: Warehouse, found: dict[str, Entry]) -> dict[str, Entry]:
    """Those of the files that are no longer being written."""
    settle = warehouse.settings.inbox_settle_seconds
    if not all(is_settled(entry.stamp, settle) for entry in found.values()):
        time.sleep(min(settle, _COMMANDS_WAIT_SECONDS))
    still = {}
    for name, entry in found.items():
        try:
            has_held = stamp_of(warehouse.home.inbox / name) == entry.stamp
        except FileNotFoundError:
            continue
        if has_held and (warehouse.command != "dagster" or is_settled(entry.stamp, settle)):
            still[name] = entry
        else:
            shown = file_in(warehouse.home.inbox, name, entry.options).name
            warehouse.progress(f"Leaving {shown} for the next run, since it is still being written")
    return still


def take_inbox(warehouse: Warehouse) -> None:
    """Files still being written are left for the next run, and those taken before are not opened."""
    index, listed_at = warehouse.archive.loads, time.time()
    # A refused file may yet be read under another name, and a lost copy is made again.
    needs_reading = {None, *warehouse.refusals(), *(load.load_id for load in warehouse.archive.missing())}
    unseen = {
        name: entry
        for name, entry in listing(warehouse.home, warehouse.settings, warehouse.warnings.append).items()
        if index.sighted_as(name, str(entry)) in needs_reading
    }
    files = {
        name: file_in(warehouse.home.inbox, name, entry.options)
        for name, entry in _still(warehouse, unseen).items()
    }
    for name, file in list(files.items()):
        if index.last_id and is_simulated(file.path.parent) != warehouse.home.is_simulated:
            warehouse.problems.append(
                f"{files.pop(name).name} was refused: simulated data never mixes with market data"
            )
    taken = take(warehouse, list(files.values()), "inbox")
    for name, file in files.items():
        entry = unseen[name]
        age = listed_at - max(entry.stamp.modified_ns, entry.stamp.touched_ns) / 1e9
        if file.path in taken and age >= _COARSEST_CLOCK_SECONDS:
            index.note_sighting(name, str(entry), taken[file.path].load_id)
    warehouse.archive.commit()
