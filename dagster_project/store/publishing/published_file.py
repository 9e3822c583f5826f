"""Swaps a copy of the working database in as the published file."""

import shutil

from dagster_project.errors import TsydbError
from dagster_project.store.disk import replacing
from dagster_project.store.home import Home


def swap_in(home: Home) -> None:
    """The working database must be checkpointed and closed: a copy of an open file loses rows."""
    try:
        with replacing(home.published) as draft:
            shutil.copyfile(home.working, draft)
            if home.published.exists():
                shutil.copymode(home.published, draft)
            home.published_log.unlink(missing_ok=True)  # it belongs to the old file, and is kept with that
    except PermissionError as error:
        raise TsydbError(
            f"cannot replace {home.published}. On Windows, close the programs that have it open; elsewhere, "
            "check the folder's permissions. The next run will publish"
        ) from error


def stamp(home: Home) -> str:
    """Changes when anything else replaces, writes to or removes the published file."""
    if not home.published.exists():
        return "absent"
    status = home.published.stat()
    return f"{status.st_size}:{status.st_mtime_ns}"
