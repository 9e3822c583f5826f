"""The version of the methods: a hash of the code, so that no change can go unnoticed."""

import hashlib
from functools import cache
from pathlib import Path

from dagster_project.queries import SQL_FOLDER
from dagster_project.store.own_packages import PACKAGES_FOLDER

# The commands' own queries, which no table depends on.
_OF_COMMANDS = {"dashboard", "examples", "holdings", "names", "report", "show", "status", "store"}
_PACKAGES = [
    "pricing",
    "models",
    *(
        f"dagster_project/{name}"
        for name in ("assets", "inputs", "engine", "regressions", "replications", "store/working")
    ),
]


def method_files() -> list[Path]:
    """All that a table's rows depend on, besides the raw tables and the settings."""
    code = (
        path
        for name in _PACKAGES
        for kind in ("py", "toml")
        for path in (PACKAGES_FOLDER / name).rglob(f"*.{kind}")
    )
    queries = (
        path
        for folder in SQL_FOLDER.iterdir()
        if folder.name not in _OF_COMMANDS
        for path in folder.rglob("*.sql")
    )
    return sorted(code) + sorted(queries)


@cache
def method_version() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in method_files())).hexdigest()[:16]
