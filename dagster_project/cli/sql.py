"""tsydb sql and tsydb export."""

import io
import re
import sys
from difflib import get_close_matches
from pathlib import Path

import duckdb

from dagster_project.cli.display import say, show_table, warn
from dagster_project.errors import TsydbError, UsageError
from dagster_project.outputs import result_files
from dagster_project.queries import header_of, names_in, sql_text
from dagster_project.store.connections import OUTDATED, is_outdated, open_published
from dagster_project.store.home import Home

_TABLE_ROWS = 1000


def show_result(result: duckdb.DuckDBPyRelation) -> None:
    rows = result.fetchmany(_TABLE_ROWS + 1)
    show_table(result.columns, rows[:_TABLE_ROWS])
    if len(rows) > _TABLE_ROWS:
        say(f"Only the first {_TABLE_ROWS:,} rows are shown; --format csv or --output FILE gives all.")


def _examples() -> list[str]:
    return [name.removeprefix("examples/") for name in names_in("examples")]


def list_examples() -> None:
    show_table(("example", "question"), [(name, header_of(f"examples/{name}")[1]) for name in _examples()])
    say("\nRun one with: tsydb sql NAME")


def _example(word: str) -> str:
    name = word.lower().replace("-", "_")
    if name in _examples():
        return sql_text(f"examples/{name}")
    close = get_close_matches(name, _examples(), n=1)
    hint = (
        f'Did you mean {close[0]}? For a table, write "from {word}".'
        if close
        else f'For a table, write "from {word}".'
    )
    raise UsageError(f"there is no example {word!r}; tsydb sql --list shows them. {hint}")


def _with_suggestion(connection: duckdb.DuckDBPyConnection, message: str) -> str:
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
    close = get_close_matches(mistyped[1].lower(), places, n=1)
    if not close:
        return f"{message.splitlines()[0]}\nThe data_dictionary table lists every table and column."
    where = "" if table else f", in {', '.join(sorted(places[close[0]], key=len)[:6])}"
    return f"{message.splitlines()[0]}\nDid you mean {close[0]}{where}?"


def export_tables(home: Home, folder: Path) -> None:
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


def run_query(home: Home, query: str, form: str, output: Path | None) -> None:
    text = sys.stdin.read() if query == "-" else query
    if not text.strip():
        raise UsageError("the query is empty")
    if re.fullmatch(r"[\w-]+", text.strip()) and text.strip().lower() not in ("show", "describe"):
        text = _example(text.strip())
    with open_published(home) as connection:
        if home.is_simulated:
            warn("SIMULATED DATA: this is a demo warehouse.")
        if is_outdated(connection):
            warn(f"Warning: {OUTDATED}")
        try:
            result: duckdb.DuckDBPyRelation | None = connection.sql(text)
            if result is None:
                return
            if output:
                result_files.write_file(result, output)
                say(f"Wrote {output}.")
            elif form == "table":
                show_result(result)
            else:
                if isinstance(sys.stdout, io.TextIOWrapper):  # data must arrive whole in any locale
                    sys.stdout.reconfigure(encoding="utf-8")
                (result_files.write_csv if form == "csv" else result_files.write_json)(result, sys.stdout)
        except duckdb.Error as error:
            raise TsydbError(_with_suggestion(connection, str(error))) from error
