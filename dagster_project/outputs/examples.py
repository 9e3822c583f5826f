"""The queries in sql/examples. The fields of a file's opening comment are its parameters and what it needs."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from duckdb import DuckDBPyConnection

from dagster_project.errors import UsageError
from dagster_project.feeds.reading.dates import certain_date
from dagster_project.outputs.names import find_cusip, held_days
from dagster_project.outputs.user_queries import why_missing
from dagster_project.queries import header_of, names_in, sql_text

_DAYS = ("date", "start", "end")


def example_names() -> list[str]:
    return [name.removeprefix("examples/") for name in names_in("examples")]


def example_defaults(name: str) -> dict[str, str | None]:
    fields = header_of(f"examples/{name}")[0]
    return {field: None if value == "none" else value for field, value in fields.items() if field != "needs"}


def example_named(query: str) -> str | None:
    """None unless the query is one word, which must then name an example."""
    word = query.strip()
    if not re.fullmatch(r"[\w-]+", word) or word.lower() in ("show", "describe", "checkpoint"):
        return None
    if (name := word.lower().replace("-", "_")) in example_names():
        return name
    close = get_close_matches(name, example_names(), n=1)
    hint = f"Did you mean {close[0]}? " if close else ""
    raise UsageError(
        f'there is no example {word!r}; tsydb sql --list shows them. {hint}For a table, write "from {word}".'
    )


def example(connection: DuckDBPyConnection, name: str, given: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
    """Its text and parameters. `security` takes any name of one, or for a history several between commas."""
    text, parameters = sql_text(f"examples/{name}"), dict[str, Any](example_defaults(name))
    for field, value in given.items():
        if field.lower() not in parameters:
            raise UsageError(f"the query has no parameter ${field}; it has {', '.join(parameters) or 'none'}")
        parameters[field.lower()] = value
    for field in filter(parameters.get, _DAYS):
        parameters[field] = certain_date(str(parameters[field]))
    if parameters.get("start") and parameters.get("end") and parameters["start"] > parameters["end"]:
        raise UsageError(f"the start, {parameters['start']}, is after the end, {parameters['end']}")
    if "$held_names" in text:
        names = parameters.pop("security")
        names = re.split(r"\s*,(?! ?\d{4}\b)\s*", names) if isinstance(names, str) else names
        parameters |= held_days(connection, names)
    elif security := parameters.get("security"):
        day = parameters.get("date") or parameters.get("end")
        parameters["security"] = find_cusip(connection, security, day)
    return text, parameters


def why_empty(connection: DuckDBPyConnection, name: str, parameters: Mapping[str, Any]) -> list[str]:
    """Sentences on why an example has no rows, and what to load."""
    needs, day = header_of(f"examples/{name}")[0]["needs"], parameters.get("date")
    lines = [f"It needs {needs}."]
    nearest = "select arg_min(date, abs(date - $1::date)) from priced_days where is_broad"
    priced = connection.execute(nearest, [day]).fetchall()[0][0] if day and "prices" in needs else None
    if priced not in (None, day):
        lines.append(f"{day} has no prices; the nearest day that has them is {priced}.")
    elif parameters.get("start") or parameters.get("end"):
        lines.append("The period may also lie outside what is loaded, which tsydb status shows.")
        day = parameters.get("end")
    return lines + why_missing(
        connection, re.findall(r"\w+", sql_text(f"examples/{name}").partition("\n\n")[2]), day
    )
