"""The version of the methods: a hash of the code, so that no change can go unnoticed."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from dagster_project.queries import SQL_FOLDER


def _folder_of(package: str) -> Path:
    """Without importing it, which would slow every query."""
    spec = find_spec(package)
    return Path(str(spec and spec.origin)).parent


@cache
def method_version() -> str:
    package = Path(__file__).parents[1]
    folders = (
        *map(_folder_of, ("pricing", "models")),
        *(package / name for name in ("assets", "inputs", "engine", "store", "regressions", "replications")),
    )
    files = [
        path for folder in folders for path in sorted(folder.rglob("*")) if path.suffix in (".py", ".toml")
    ] + sorted(SQL_FOLDER.rglob("*.sql"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]
