"""Runs a user's statements so that none changes a home.

DuckDB's read-only mode covers only the database, and its settings cannot allow reading a folder while
forbidding writes to it. So each statement's paths are worked out just before it runs.
"""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from dagster_project.errors import UsageError
from dagster_project.outputs.sql_tokens import Token, after, statements_of, text_of, until
from dagster_project.outputs.written_paths import (
    copy_target,
    empties_its_folder,
    file_name_parts,
    first_string,
    without_explain,
    written_paths,
)
from dagster_project.store.home import Home
from dagster_project.store.home_guard import home_holding, refuse_above_a_home, refuse_in_a_home

Parameters = Mapping[str, object] | Sequence[object] | None


def _selecting(path: list[Token], statement: list[Token]) -> str:
    """A query for the path. It has all the statement's parameters in their order, and so takes its values."""
    if statement[0].word == "copy":  # DuckDB numbers the ? marks of its target before those of its query
        target = copy_target(statement)
        statement = [*target, *(token for token in statement if token not in target)]
    columns = []
    for token, following in zip(statement, [*statement[1:], None], strict=True):
        if token == path[0]:
            columns.append(f"({text_of(path)})::text as path")
        elif token not in path and not token.is_string and token.word[0] in "?$":
            columns.append(text_of([token, following] if following and token.word == "$" else [token]))
    return f"select path from (select {', '.join(columns)})"


def _bare_name(path: list[Token]) -> str | None:
    """Where a path is expected, DuckDB takes `out` or `out.csv` for a text."""
    is_bare = not any(token.is_string or token.word[0] in "?$(" for token in path)
    return "".join(token.spelling for token in path) if is_bare else None


class _Guard:
    def __init__(self, connection: DuckDBPyConnection, home: Home) -> None:
        self._connection, self._home = connection, home
        self._prepared: dict[str, list[Token]] = {}

    def _value(self, query: str, parameters: Parameters = None) -> str:
        [(value,)] = self._connection.execute(query, parameters).fetchall()
        return value or ""

    def _local_path(self, name: str) -> Path | None:
        """As DuckDB reads it."""
        name = re.sub(r"^(duckdb:)?(file:(//(localhost)?)?(?=/))?", "", name, flags=re.IGNORECASE)
        if name.startswith("~"):
            name = (self._value("select current_setting('home_directory')") or str(Path.home())) + name[1:]
        return Path(name) if name and not re.match(r":memory:|\w+://", name) else None

    def _refuse_writes(self, statement: list[Token], parameters: Parameters, arguments: str | None) -> None:
        """`arguments` are those that `execute` gives to a prepared statement."""

        def value_of(expression: list[Token]) -> str:
            query = _selecting(expression, statement)
            if arguments is not None:
                query = f"prepare tsydb_path as {query}; execute tsydb_path {arguments}"
            return _bare_name(expression) or self._value(query, parameters)

        for path in written_paths(statement):
            if any(re.search(r"[/\\]", value_of(part)) for part in file_name_parts(statement)):
                raise UsageError("a file's name cannot hold a folder, which could lead into a tsydb home")
            if target := self._local_path(value_of(path)):
                refuse_in_a_home(target, self._home)
                if empties_its_folder(statement):
                    refuse_above_a_home(target, self._home)

    def harmless(self, whole: list[Token], parameters: Parameters = None) -> str:
        """The text to run."""
        statement = without_explain(whole)
        match statement[0].word:
            case "attach":
                file = self._local_path(self._value(f"select {text_of(first_string(statement))}"))
                if file and home_holding(file, self._home):
                    return f"{text_of(until(statement, {'('}))} (read_only)"
            case "prepare":
                self._prepared[statement[1].spelling.lower()] = after(statement, {"as"})
            case "execute":
                if prepared := self._prepared.get(statement[1].spelling.lower()):
                    self._refuse_writes(prepared, parameters, text_of(statement[2:]))
            case _:
                self._refuse_writes(statement, parameters, None)
        return text_of(whole)


def run_all_but_last(connection: DuckDBPyConnection, home: Home, query: str, parameters: Parameters) -> str:
    """Returns the last statement, checked, for the caller to run with the parameters."""
    connection.extract_statements(query)  # a mistake in the syntax stops the query before any of it runs
    guard, statements, text = _Guard(connection, home), list(statements_of(query)), query
    for statement in statements:
        is_last = statement is statements[-1]
        earlier_lines = "\n" * query.count("\n", 0, statement[0].start)  # so that an error names the right line
        text = earlier_lines + guard.harmless(statement, parameters if is_last else None)
        if not is_last:
            connection.execute(text)
    return text
