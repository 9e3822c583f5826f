"""Keeps what a user asks to have written away from every home, however its path is spelt."""

import os
from contextlib import suppress
from pathlib import Path

from dagster_project.errors import UsageError
from dagster_project.store.home import Home


def _is_home(folder: Path) -> bool:
    """A format.json alone could be anyone's."""
    home = Home(folder)
    with suppress(OSError):
        return home.marker.is_file() and any(path.exists() for path in (home.archive, home.published))
    return False


def _is_same(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)


def _own_paths(home: Home) -> tuple[Path, ...]:
    files = (home.published, home.published_log, home.settings_file, home.marker)
    return (*files, home.archive, home.inbox, home.kept, home.state)


def home_holding(target: Path, in_use: Home, *, own_files_only: bool = False) -> Home | None:
    """Both spellings count, since a link may lead into a home, or out of it to an archive on another disk."""
    spellings = (Path(os.path.normpath(target.absolute())), Path(os.path.realpath(target)))
    places = [place for path in spellings for place in (path, *path.parents)]
    around = [Home(place) for place in places if _is_home(place)]
    if around and not own_files_only:
        return around[0]
    for home in (*around, in_use):
        if any(_is_same(place, own) for own in _own_paths(home) for place in places):
            return home
    return None


def refuse_in_a_home(target: Path, in_use: Home, *, own_files_only: bool = False) -> None:
    if home := home_holding(target, in_use, own_files_only=own_files_only):
        raise UsageError(f"writing {target} would change the tsydb home {home.path}; give a path outside it")


def refuse_above_a_home(folder: Path, in_use: Home) -> None:
    """For a folder that is about to be emptied."""
    real = Path(os.path.realpath(folder))
    is_above = any(Path(os.path.realpath(own)).is_relative_to(real) for own in _own_paths(in_use))
    if is_above or any(_is_home(Path(inner)) for inner, _, _ in os.walk(folder)):
        raise UsageError(f"emptying {folder} would delete files of a tsydb home; give another folder")
