"""The version of the methods: a hash of the code, so that no change can go unnoticed."""

import hashlib
from functools import cache
from pathlib import Path

from dagster_project.queries import SQL_FOLDER
from dagster_project.store.own_packages import PACKAGES_FOLDER


@cache
def method_version() -> str:
    package = Path(__file__).parents[1]
    folders = (
        *(PACKAGES_FOLDER / name for name in ("pricing", "models")),
        *(package / name for name in ("assets", "inputs", "engine", "store", "regressions", "replications")),
    )
    files = [
        path for folder in folders for path in sorted(folder.rglob("*")) if path.suffix in (".py", ".toml")
    ] + sorted(SQL_FOLDER.rglob("*.sql"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]
