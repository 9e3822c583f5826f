"""tsydb sql and tsydb export."""

import io
import os
import re
import sys
from pathlib import Path
from typing import Any

import duckdb

from dagster_project.cli.display import say, show_table, warn
from dagster_project.errors import TsydbError, UsageError
from dagster_project.outputs import result_files
from dagster_project.outputs.examples import example, example_defaults, example_named, example_names, why_empty
from dagster_project.outputs.guarded_queries import run_all_but_last
from dagster_project.outputs.names import unpriced
from dagster_project.outputs.user_queries import check_parameters, explained, why_missing
from dagster_project.queries import header_of
from dagster_project.store.connections import OUTDATED, is_outdated, open_published
from dagster_project.store.home import Home
from dagster_project.store.home_guard import refuse_in_a_home

_TABLE_ROWS = 1000
_WIDE_VIEWS = {"security_days", "latest_securities"}


def show_result(result: duckdb.DuckDBPyRelation, *, is_example: bool = True) -> list[str] | None:
    """Returns the columns that are NULL in every row, or None if there is no row."""
    header, rows = result.columns, result.fetchmany(_TABLE_ROWS + 1)
    if is_example and header[-1] == "caveat" and not any(row[-1] for row in rows):
        header = header[:-1]
    show_table(header, rows[:_TABLE_ROWS])
    if len(rows) > _TABLE_ROWS:
        say(f"Only the first {_TABLE_ROWS:,} rows are shown; --format csv or --output FILE gives all.")
    return (
        [name for place, name in enumerate(header) if all(row[place] is None for row in rows)] if rows else None
    )


def list_examples() -> None:
    rows = [
        (name, header_of(f"examples/{name}")[1], " ".join(example_defaults(name))) for name in example_names()
    ]
    show_table(("example", "question", "parameters"), rows)
    say("\nRun one with: tsydb sql NAME. For a parameter, add for example --param date=2024-06-25")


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
    name = example_named(text)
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
            unknown: list[str] | None = []
            if name and (output or form != "table") and not result.limit(1).fetchall():
                unknown = None
            if output:
                result_files.write_file(result, output)
                say(f"Wrote {output}.")
            elif form == "table":
                unknown = show_result(result, is_example=bool(name))
            else:
                if isinstance(sys.stdout, io.TextIOWrapper):  # data must arrive whole in any locale
                    sys.stdout.reconfigure(encoding="utf-8")
                (result_files.write_csv if form == "csv" else result_files.write_json)(result, sys.stdout)
            for note in unpriced(connection, parameters) if name and unknown is not None else ():
                warn(note)
            words, day = re.findall(r"\w+", text), parameters.get("date") if name else None
            if unknown is None:
                reasons = why_empty(connection, name, parameters) if name else why_missing(connection, words)
                warn("\n".join(["No rows.", *reasons]))
            elif unknown and (
                reasons := why_missing(connection, [*unknown, *_WIDE_VIEWS.intersection(words)], day)
            ):
                warn("\n".join([f"Unknown in every row: {', '.join(unknown)}.", *reasons]))
        except duckdb.Error as error:
            raise TsydbError(explained(connection, text, str(error))) from error
