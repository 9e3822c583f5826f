"""A user's query: its parameters, and what to say when DuckDB refuses it."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches

import duckdb

from dagster_project.errors import UsageError
from dagster_project.queries import run


def check_parameters(connection: duckdb.DuckDBPyConnection, query: str, given: Mapping[str, object]) -> None:
    statements = connection.extract_statements(query)
    if any(statement.named_parameters for statement in statements[:-1]):
        raise UsageError("only the last statement may have parameters")
    used = {name.lower() for statement in statements for name in statement.named_parameters}
    if unused := sorted({name.lower() for name in given} - used):
        raise UsageError(f"the query has no parameter ${unused[0]}; it has {', '.join(sorted(used)) or 'none'}")
    if lacking := sorted(used - {name.lower() for name in given}):
        raise UsageError(f"the query needs a value for its parameter {', '.join(lacking)}")


def explained(connection: duckdb.DuckDBPyConnection, query: str, message: str) -> str:
    """DuckDB suggests from the query's own tables, and from its system's; the dictionary knows better."""
    table = re.search(r"Table with name (\S+) does not exist", message)
    column = re.search(r'column (?:named )?"([^"]+)"', message) if message.startswith("Binder") else None
    if not (mistyped := table or column):
        return message
    places: dict[str, list[str]] = {}
    for table_name, column_name in connection.execute(
        "select table_name, column_name from data_dictionary"
    ).fetchall():
        places.setdefault(table_name if table else column_name, []).append(table_name)
    lines, name = message.splitlines()[:1], mistyped[1]
    if column and f'"{name}"' in query:
        lines.append(f"Double quotes name a column. For a text, use single ones: '{name}'")
    if close := get_close_matches(name.lower(), places, n=1):
        where = "" if table else f", in {', '.join(sorted(places[close[0]], key=len)[:6])}"
        lines.append(f"Did you mean {close[0]}{where}?")
    return "\n".join(
        lines if lines[1:] else [*lines, "The data_dictionary table lists every table and column."]
    )


def why_missing(connection: duckdb.DuckDBPyConnection, words: Iterable[str], day: object = None) -> list[str]:
    """What is known of missing rows in the tables, and missing values in the columns, that these words name."""
    words = sorted({word.lower() for word in words})
    return [line for (line,) in run(connection, "names/missing", words=words, date=day).fetchall()]
