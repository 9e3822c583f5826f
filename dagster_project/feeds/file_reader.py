"""Reads one file, whatever it is, into rows for the raw tables."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import sqlalchemy as sa

from dagster_project.errors import RefusedError, UnrecognisedError, is_interruption
from dagster_project.feeds.publishers.fedinvest_quick import closing_prices
from dagster_project.feeds.reading import limits
from dagster_project.feeds.reading.clues import Clues, clues_in
from dagster_project.feeds.reading.containers import Unpacker
from dagster_project.feeds.reading.formats import read_grids
from dagster_project.feeds.reading.layout import Layout
from dagster_project.feeds.reading.options import disobeyed, obeyed_by
from dagster_project.feeds.reading.qualifiers import (
    honour_qualifiers,
    refuse_if_a_column_divides,
    refuse_if_a_column_may_qualify,
    take_chosen_rows,
)
from dagster_project.feeds.reading.renamed import tell_of_lost_fields
from dagster_project.feeds.reading.table import NO_TERMS, Column, Context, Rows, Table
from dagster_project.feeds.reading.wide import first_data_row
from dagster_project.feeds.recognition import recognise
from dagster_project.read_options import DateOrder, ReadOptions
from models.raw import NEVER_FORECAST, PROVENANCE, observation_key, prices, series

# Raise this when a file that could be read before would now give other rows: every home then reads its
# archive again.
READER_VERSION = 7


class Rejection(NamedTuple):
    sheet: str | None
    row_number: int | None
    reason: str
    content: str | None

    @property
    def place(self) -> str:
        return ", ".join(
            filter(None, [self.sheet, None if self.row_number is None else f"row {self.row_number}"])
        )


@dataclass
class Reading:
    rows: dict[sa.Table, dict[str, Column]] = field(default_factory=dict)
    rejections: list[Rejection] = field(default_factory=list)
    feeds: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    obeyed: set[str] = field(default_factory=set)
    has_content: bool = False

    @property
    def row_count(self) -> int:
        return sum(len(columns["row_number"]) for columns in self.rows.values())


def clues_in_name(name: str, order: DateOrder | None = None) -> Clues:
    """What a file's name says; its nearest folder may name the feed and the index, but not the date."""
    path = PurePosixPath(name)
    return clues_in(path.name, order).before(clues_in(path.parent.name)._replace(date=None))


def read_file(
    content: bytes,
    name: str,
    options: ReadOptions,
    today: dt.date,
    *,
    is_download: bool = False,
    known_terms: Callable[[], pd.DataFrame] = lambda: NO_TERMS,
) -> Reading:
    """Raises RefusedError, with the cause, unless the file is understood."""
    try:
        clues = clues_in_name(name, options.date_order)
        return _read_file(content, Context(options, clues, today, is_download, known_terms))
    except MemoryError as error:
        raise RefusedError(
            "memory ran out while reading it; split it, or free some and load it again"
        ) from error
    except BaseException as error:  # the workbook library's panics are no Exception
        if isinstance(error, RefusedError | SystemExit) or is_interruption(error):
            raise
        raise RefusedError(f"it could not be read ({type(error).__name__}: {error})") from error


def _read_quickly(content: bytes, context: Context) -> Reading | None:
    day = context.options.date or context.clues.date
    is_plain = context.options.model_dump(exclude_defaults=True).keys() <= {"date", "strict"}
    if day and day <= context.today and is_plain and (columns := closing_prices(content, day)):
        return Reading({prices: columns}, feeds=["prices"])
    return None


def _read_file(content: bytes, outer: Context) -> Reading:
    limits.hold(len(content), limits.FILE_BYTES, "bytes")
    if quick := _read_quickly(content, outer):
        return quick
    reading, pieces = Reading(), defaultdict(list)
    members = list(Unpacker().members(content))
    if not members:
        raise RefusedError("the zip file is empty")
    for member, inner in members:
        context = outer._replace(clues=clues_in_name(member, outer.options.date_order).before(outer.clues))
        try:
            for target, columns in _read_member(inner, member if len(members) > 1 else "", context, reading):
                pieces[target].append(columns)
        except RefusedError as error:
            if len(members) == 1:
                raise
            reading.rejections.append(Rejection(member, None, str(error), None))
    for target, parts in pieces.items():
        reading.rows[target] = _without_repeats(target, concatenate(parts), reading)
    if reading.rejections and not reading.row_count:
        first = reading.rejections[0]
        raise RefusedError(f"none of its rows can be taken; {first.place}: {first.reason}")
    if not outer.is_download:
        _account_for(reading, outer.options)
    return reading


def _account_for(reading: Reading, options: ReadOptions) -> None:
    if reading.has_content and not reading.row_count:
        raise RefusedError(
            f"none of its rows has a value to take{''.join(f'; {note}' for note in reading.notes)}"
        )
    unused = disobeyed(options, reading.obeyed) if reading.row_count else []
    if unused and options.strict:
        raise RefusedError(f"{'; '.join(unused)}. Load it without that")
    reading.notes += unused


def _read_member(
    content: bytes, member: str, context: Context, reading: Reading
) -> list[tuple[sa.Table, dict[str, Column]]]:
    grids = read_grids(content)
    if len(grids) > 1:
        # A sheet of tickers or remarks says what the sheets of numbers are. Its small print does not.
        sheets = (grid for grid in grids if len(grid.rows) < 200 and first_data_row(grid) is None)
        remarks = " | ".join(cell for grid in sheets for row in grid.rows for cell in row if len(cell) < 300)
        context = context._replace(clues=context.clues.before(clues_in(remarks)._replace(date=None)))
    filled = [grid for grid in grids if any(map(any, grid.rows))]
    if not filled and any(grid.name or grid.delimiter for grid in grids):
        raise RefusedError("it is empty")
    pieces, passed_over = [], []
    for grid in filled:
        sheet = "/".join(filter(None, [member, grid.name if len(grids) > 1 else ""]))
        try:
            for layout, table in recognise(grid, context):
                taken = list(_read_table(layout, table, sheet or None, reading))
                reading.obeyed |= obeyed_by(table, context.options, taken)
                pieces += taken
        except UnrecognisedError as error:
            passed_over.append((grid.name, error))
        except RefusedError as error:
            error.args = (f"sheet {grid.name!r}: {error}" if len(grids) > 1 else str(error),)
            raise
    if passed_over and len(passed_over) == len(filled):
        if len(passed_over) == 1:
            raise passed_over[0][1]
        raise UnrecognisedError("; ".join(f"sheet {name!r}: {error}" for name, error in passed_over))
    if passed_over:
        reading.notes.append(f"sheets not read: {', '.join(name for name, _ in passed_over)}")
    return pieces


def _read_table(
    layout: Layout, table: Table, sheet: str | None, reading: Reading
) -> Iterator[tuple[sa.Table, dict[str, Column]]]:
    if not len(table) and not layout.is_publishers and sheet is None:
        raise RefusedError("it has a header but no rows")
    has_rows = len(table) > 0
    take_chosen_rows(table)
    if has_qualifiers := layout.has_qualifiers and not table.context.is_download:
        honour_qualifiers(table, layout)
    parts = [_whole_columns(table, rows) for rows in layout.parse(table)]
    tell_of_lost_fields(table)
    sound = np.ones(len(table), dtype=bool)
    sound[list(table.failures)] = False
    if has_qualifiers and not layout.is_publishers:
        [(target, columns, keep)] = parts
        if table.unread():
            taken = pd.DataFrame(columns).drop(columns="row_number")[keep & sound]
            refuse_if_a_column_divides(table, taken, observation_key(target))
            refuse_if_a_column_may_qualify(table)
        table.note_unread()
        if not table.is_stacked:
            table.tell_of_rows((sound & ~keep).sum(), "which have no value")
    reading.has_content |= has_rows and not table.is_void
    for target, columns, keep in parts:
        columns["sheet"] = np.full(len(table), sheet, dtype=object)
        yield target, {name: values[keep & sound] for name, values in columns.items()}
    for row, reason in sorted(table.failures.items()):
        content = ", ".join(cell for cell in table.rows[row] if cell)[:300]
        reading.rejections.append(Rejection(sheet, table.row_numbers[row], reason, content))
    reading.feeds += [] if layout.feed in reading.feeds else [layout.feed]
    reading.notes += [note for note in dict.fromkeys(table.notes) if note not in reading.notes]


def _whole_columns(table: Table, rows: Rows) -> Rows:
    given = {"precedence": 0, **rows.columns, "row_number": np.array(table.row_numbers, dtype=np.int64)}
    columns = {
        name: value
        if isinstance(value, np.ndarray)
        else np.full(len(table), value, object if type(value) is str else None)
        for name, value in given.items()
    }
    keep = np.broadcast_to(rows.keep, len(table))
    for name in observation_key(rows.target):
        table.reject(keep & pd.isna(columns[name]), f"has no {name}")
    table.reject(keep & _is_too_far_ahead(rows.target, columns, table.context.today), "is dated in the future")
    return Rows(rows.target, columns, keep)


def _is_too_far_ahead(target: sa.Table, columns: dict[str, Column], today: dt.date) -> Column:
    is_ahead: Column = columns[target.info["dated_by"]] > np.datetime64(today) + target.info["days_ahead"]
    if target is series:
        is_ahead[is_ahead] = [str(name).startswith(NEVER_FORECAST) for name in columns["series"][is_ahead]]
    return is_ahead


def concatenate(parts: list[dict[str, Column]]) -> dict[str, Column]:
    """Columns end to end; where a part lacks one, it is missing there."""
    if len(parts) == 1:
        return parts[0]
    samples = {name: values for part in parts for name, values in part.items()}

    def column(part: dict[str, Column], name: str) -> Column:
        if name in part:
            return part[name]
        return np.full(
            len(part["row_number"]), None, samples[name].dtype if samples[name].dtype.kind in "fM" else object
        )

    return {name: np.concatenate([column(part, name) for part in parts]) for name in samples}


def _without_repeats(target: sa.Table, columns: dict[str, Column], reading: Reading) -> dict[str, Column]:
    """A repeated row counts once. Where repeats differ and none outranks the rest, none can be trusted."""
    sheets, key = columns.pop("sheet"), observation_key(target)
    keys: list[tuple[Any, ...]] = list(zip(*(columns[name].tolist() for name in key), strict=True))
    if len(set(keys)) == len(keys):
        return columns
    frame = pd.DataFrame(columns)
    frame = frame[frame["precedence"] == frame.groupby(key)["precedence"].transform("max")]
    frame = frame.drop_duplicates([name for name in columns if name != "row_number"])
    disputed = frame[frame.duplicated(key, keep=False)]
    for _, group in disputed.groupby(key, sort=False):
        rows = ", ".join(map(str, group["row_number"][:5]))
        for row in group.index:
            subject = " ".join(map(str, keys[row]))
            values = ", ".join(str(values[row]) for name, values in columns.items() if name not in PROVENANCE)
            reason = f"rows {rows} give different values for {subject}; keep one of them"
            reading.rejections.append(
                Rejection(sheets[row], int(columns["row_number"][row]), reason, values[:300])
            )
    kept = frame.index.difference(disputed.index).to_numpy()
    return {name: values[kept] for name, values in columns.items()}
