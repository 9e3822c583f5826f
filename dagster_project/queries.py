"""Finds and runs the files in sql/."""

import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from duckdb import DuckDBPyConnection

if TYPE_CHECKING:
    import sqlalchemy as sa

_PACKAGE = Path(__file__).parent
# Inside the package in a wheel, and beside it in a checkout.
SQL_FOLDER = _PACKAGE / "sql" if (_PACKAGE / "sql").is_dir() else _PACKAGE.parent / "sql"


@cache
def sql_text(name: str) -> str:
    return (SQL_FOLDER / f"{name}.sql").read_text(encoding="utf-8")


def names_in(folder: str) -> list[str]:
    return sorted(f"{folder}/{path.stem}" for path in (SQL_FOLDER / folder).glob("*.sql"))


def query_of(table: "sa.Table") -> str:
    """The name of the file that fills a table or defines a view."""
    return f"{table.info['subject']}/{table.name}"


def header_of(name: str) -> tuple[dict[str, str], str]:
    """A file's opening comment: its `-- field: value` lines, and the rest as one description."""
    lines = [line[2:].strip() for line in sql_text(name).split("\n\n")[0].splitlines() if line.startswith("--")]
    fields = [re.fullmatch(r"([a-z_]+): (.*)", line) for line in lines]
    description = " ".join(line for line, field in zip(lines, fields, strict=True) if not field)
    return {field[1]: field[2] for field in fields if field}, description


def run(connection: DuckDBPyConnection, name: str, **parameters: Any) -> DuckDBPyConnection:
    return run_text(connection, sql_text(name), **parameters)


def run_text(connection: DuckDBPyConnection, text: str, **parameters: Any) -> DuckDBPyConnection:
    """Binds those of `parameters` that the text uses."""
    used = set(re.findall(r"\$(\w+)", text))
    return connection.execute(text, {name: value for name, value in parameters.items() if name in used})
