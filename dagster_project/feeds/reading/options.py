"""An option is obeyed or refused, and never ignored."""

from collections.abc import Iterable, Iterator

import numpy as np
import sqlalchemy as sa

from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.choices import as_flags
from dagster_project.feeds.reading.table import Column, Table
from dagster_project.read_options import ReadOptions
from models import raw

_WHY_NOT = {
    "date": "its rows have other dates of their own",
    "index": "it has no swaps on that index",
    "units": "it has no rates or spreads that leave their unit open",
    "prices_as": "it has no prices that leave their form open",
    "settlement": "it has no prices that leave their settlement open",
    "ticker": "it has no quotes of that instrument",
    "columns": "it has no such column, or that is no field of this kind of file",
    "ignore": "it has no such column",
}


def _one_by_one(options: ReadOptions) -> Iterator[tuple[str, str, str]]:
    """Each option's name, the key under which a table notes its use, and its flag."""
    for name, value in options.model_dump(include=set(_WHY_NOT), exclude_defaults=True).items():
        keys = [f"{name} {key}" for key in value] if name in ("columns", "ignore") else [name]
        yield from ((name, key, flag) for key, flag in zip(keys, as_flags({name: value}), strict=True))


def columns_obeyed(options: ReadOptions, headers_read: Iterable[str]) -> set[str]:
    read = set(map(cells.header_name, headers_read))
    return {f"columns {ours}" for ours, theirs in options.columns.items() if cells.header_name(theirs) in read}


def obeyed_by(
    table: Table, options: ReadOptions, taken: Iterable[tuple[sa.Table, dict[str, Column]]]
) -> set[str]:
    """The keys of the options that a parsed table used, or that its rows agree with."""
    found = table.obeyed | columns_obeyed(options, (table.header[position] for position in table.used))
    found |= {
        f"ignore {header}"
        for header in options.ignore
        if any(cells.header_name(header) in map(cells.header_name, row) for row in table.grid.rows[:60])
    }
    for target, columns in taken:
        if options.date and (columns[target.info["dated_by"]] == np.datetime64(options.date)).all():
            found |= {"date"} if len(columns["row_number"]) else set()
        if target is raw.swap_rates and (columns["rate_index"] == options.index).any():
            found.add("index")
        if target is raw.prices and options.prices_as == "decimal":
            found.add("prices_as")
    return found


def disobeyed(options: ReadOptions, obeyed: set[str]) -> list[str]:
    return [
        f"{flag} does not apply to it: {_WHY_NOT[name]}"
        for name, key, flag in _one_by_one(options)
        if key not in obeyed
    ]
