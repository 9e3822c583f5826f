"""tsydb sql and tsydb export."""

import io
import os
import re
import sys
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import duckdb

from dagster_project.cli.display import say, show_table, warn
from dagster_project.errors import TsydbError, UsageError
from dagster_project.outputs import result_files
from dagster_project.outputs.guarded_queries import run_all_but_last
from dagster_project.outputs.names import find_cusip
from dagster_project.outputs.user_queries import check_parameters, example_defaults, example_names, explained
from dagster_project.queries import header_of, sql_text
from dagster_project.store.connections import OUTDATED, is_outdated, open_published
from dagster_project.store.home import Home
from dagster_project.store.home_guard import refuse_in_a_home

_TABLE_ROWS = 1000


def show_result(result: duckdb.DuckDBPyRelation, *, is_example: bool = True) -> None:
    header, rows = result.columns, result.fetchmany(_TABLE_ROWS + 1)
    if is_example and header[-1] == "caveat" and not any(row[-1] for row in rows):
        header = header[:-1]
    show_table(header, rows[:_TABLE_ROWS])
    if not rows:
        warn("No rows.")
    if len(rows) > _TABLE_ROWS:
        say(f"Only the first {_TABLE_ROWS:,} rows are shown; --format csv or --output FILE gives all.")


def list_examples() -> None:
    rows = [
        (name, header_of(f"examples/{name}")[1], " ".join(example_defaults(name))) for name in example_names()
    ]
    show_table(("example", "question", "parameters"), rows)
    say("\nRun one with: tsydb sql NAME. For a parameter, add for example --param date=2024-06-25")


def _example_named(word: str) -> str:
    name = word.lower().replace("-", "_")
    if name in example_names():
        return name
    close = get_close_matches(name, example_names(), n=1)
    hint = f"Did you mean {close[0]}? " if close else ""
    raise UsageError(
        f'there is no example {word!r}; tsydb sql --list shows them. {hint}For a table, write "from {word}".'
    )


def example(
    connection: duckdb.DuckDBPyConnection, name: str, given: dict[str, str]
) -> tuple[str, dict[str, Any]]:
    """Its text and parameters. The parameter `security` takes any name of one."""
    parameters = example_defaults(name) | given
    if security := parameters.get("security"):
        parameters["security"] = find_cusip(connection, security, None)
    return sql_text(f"examples/{name}"), parameters


def _text_of(query: str) -> str:
    if query == "-":
        return sys.stdin.read()
    path = Path(query).expanduser() if query.lower().endswith(".sql") and "\n" not in query else None
    if path is None or (" " in query and not os.path.isfile(path)):  # noqa: PTH113
        return query
    try:
        content = path.read_bytes()
        return content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise UsageError(f"cannot read {query}: {getattr(error, 'strerror', error)}") from error


def export_tables(home: Home, folder: Path) -> None:
    refuse_in_a_home(folder, home, own_files_only=True)
    with open_published(home) as connection:
        folder.mkdir(parents=True, exist_ok=True)
        names = [
            name
            for (name,) in connection.execute(
                "select distinct table_name from data_dictionary order by 1"
            ).fetchall()
        ]
        for name in names:
            result_files.write_file(connection.table(name), folder / f"{name}.parquet")
    say(f"Wrote {len(names)} Parquet files to {folder}" + (" (SIMULATED DATA)." if home.is_simulated else "."))


def run_query(home: Home, query: str, given: dict[str, str], form: str, output: Path | None) -> None:
    text, parameters = _text_of(query), dict[str, Any](given)
    if not text.strip():
        raise UsageError("the query is empty")
    if output:
        refuse_in_a_home(output, home, own_files_only=True)
    is_word = re.fullmatch(r"[\w-]+", text.strip()) and text.strip().lower() not in ("show", "describe")
    name = _example_named(text.strip()) if is_word else None
    with open_published(home) as connection:
        if home.is_simulated:
            warn("SIMULATED DATA: this is a demo warehouse.")
        if is_outdated(connection):
            warn(f"Warning: {OUTDATED}")
        try:
            if name:
                text, parameters = example(connection, name, given)
            check_parameters(connection, text, parameters)
            last = run_all_but_last(connection, home, text, parameters or None)
            result: duckdb.DuckDBPyRelation | None = connection.sql(last, params=parameters or None)
            if result is None:
                return
            if output:
                result_files.write_file(result, output)
                say(f"Wrote {output}.")
            elif form == "table":
                show_result(result, is_example=bool(name))
            else:
                if isinstance(sys.stdout, io.TextIOWrapper):  # data must arrive whole in any locale
                    sys.stdout.reconfigure(encoding="utf-8")
                (result_files.write_csv if form == "csv" else result_files.write_json)(result, sys.stdout)
        except duckdb.Error as error:
            raise TsydbError(explained(connection, text, str(error))) from error
