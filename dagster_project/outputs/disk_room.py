"""Whether the home's disk has room for the next publish."""

import shutil

from dagster_project.store.home import Home

_MB = 1_000_000
# For a day's downloads, and the working database's log and growth.
_MARGIN_BYTES = 250 * _MB


def shortage_of_room(home: Home) -> list[str]:
    """A line if there is too little. A publish copies the working database while the old file still stands."""
    if not home.path.exists():
        return []
    copy = max((file.stat().st_size for file in (home.published, home.working) if file.exists()), default=0)
    free, needed = shutil.disk_usage(home.path).free, copy + _MARGIN_BYTES
    if free >= needed:
        return []
    return [f"the disk has {free // _MB:,} MB free, and the next publish needs {needed // _MB:,} MB"]
