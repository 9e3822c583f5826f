"""A grid with its header found: typed columns by name, and the rows that fail."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from itertools import chain, compress, islice, zip_longest
from typing import Any, NamedTuple, TypeAlias, get_args

import numpy as np
import pandas as pd
import sqlalchemy as sa
from numpy.typing import NDArray

from dagster_project.errors import AmbiguousError, RefusedError
from dagster_project.feeds.reading import cells, numbers
from dagster_project.feeds.reading.choices import ask
from dagster_project.feeds.reading.clues import Clues
from dagster_project.feeds.reading.dates import readings
from dagster_project.feeds.reading.defaults import could_date_rows, doubt_default
from dagster_project.feeds.reading.grid import Grid
from dagster_project.read_options import DateOrder, Decimal, ReadOptions

Column: TypeAlias = NDArray[Any]
Names: TypeAlias = str  # the header names that a column may have, with spaces between them

_EPOCH = dt.date(1970, 1, 1)
_NO_DAY = np.iinfo(np.int64).min


NO_TERMS = pd.DataFrame(columns=["cusip", "security_type", "coupon_pct", "maturity_date", "strip_type"])


class Context(NamedTuple):
    options: ReadOptions
    clues: Clues
    today: dt.date
    is_download: bool = False  # straight from the publisher, so a missing column was renamed
    known_terms: Callable[[], pd.DataFrame] = lambda: NO_TERMS  # of the securities that the warehouse knows


class Rows(NamedTuple):
    """Columns for one raw table; a scalar stands for every row. Rows with `keep` false hold nothing."""

    target: sa.Table
    columns: dict[str, Any]
    keep: Any = True


class _Failure(NamedTuple):
    reason: str


@lru_cache(maxsize=2**18)
def _parsed(parser: Callable[[str], Any], cell: str) -> Any:
    try:
        return None if cells.is_missing(cell) else parser(cells.clean(cell))
    except ValueError as error:
        return _Failure(str(error))


@dataclass
class Table:
    header: Sequence[str]
    rows: list[Sequence[str]]
    row_numbers: Sequence[int]
    grid: Grid
    context: Context
    is_publishers: bool = False  # a publisher's own layout, whose dates put the month first
    failures: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    used: set[int] = field(default_factory=set)  # the positions of the columns that were read
    lacking: dict[Names, None] = field(default_factory=dict)  # the columns that were asked for in vain
    essential: list[Names] = field(default_factory=list)
    optional: list[Names] = field(default_factory=list)
    obeyed: set[str] = field(default_factory=set)  # the options that were used, as `options.py` names them
    is_stacked: bool = False  # made of columns that stood side by side, so that a row is one cell of the file
    is_void: bool = False  # it rightly holds nothing, like the prices of a closed market

    @cached_property
    def names(self) -> list[str]:
        return header_names(self.header, self.context.options)

    @cached_property
    def _columns(self) -> list[tuple[str, ...]]:
        return list(zip_longest(*self.rows, fillvalue=""))

    def __len__(self) -> int:
        return len(self.rows)

    def tell_of_rows(self, count: int, reason: str) -> None:
        """That so many rows are left out. A download's other rows are no news."""
        if count and not self.context.is_download:
            self.notes.append(f"rows not read: {count:,}, {reason}")

    def keep_only(self, mask: Column, reason: str | None) -> None:
        """Drops the other rows, and says why unless they hold nothing. Call it before reading any values."""
        kept = [row for row in range(len(self)) if mask[row] or row in self.failures]
        if reason:
            self.tell_of_rows(len(self) - len(kept), reason)
        self.failures = {place: self.failures[row] for place, row in enumerate(kept) if row in self.failures}
        self.rows, self.row_numbers = [self.rows[row] for row in kept], [self.row_numbers[row] for row in kept]
        self.__dict__.pop("_columns", None)

    def expect(self, *columns: Names) -> None:
        """A download without one of these is refused. Without any other that is read, it gets a warning."""
        self.essential += columns

    def may_lack(self, *columns: Names) -> None:
        """Columns that the publisher does not always give."""
        self.optional += columns

    def expect_values(self, names: Names, rows: Column) -> None:
        """A column that is blank in all of these rows is as good as absent."""
        if rows.any() and all(map(cells.is_missing, compress(self.cells(names), rows))):
            self.lacking[names] = None

    def position(self, names: Names) -> int | None:
        return next((self.names.index(name) for name in names.split() if name in self.names), None)

    def has(self, names: Names) -> bool:
        return self.position(names) is not None

    def label(self, names: Names) -> str:
        position = self.position(names)
        return names.split()[0] if position is None else cells.clean(self.header[position])

    def column_at(self, position: int) -> tuple[str, ...]:
        return self._columns[position] if position < len(self._columns) else ("",) * len(self)

    def unread(self) -> list[int]:
        """The positions of the columns that have a heading and values, and that nothing has asked for."""
        ignored = {"", *map(cells.header_name, self.context.options.ignore)}
        named = (place for place, cell in enumerate(self.header) if cells.header_name(cell) not in ignored)
        return [position for position in named if position not in self.used and any(self.column_at(position))]

    def note_unread(self) -> None:
        if unread := [cells.clean(self.header[position]) for position in self.unread()]:
            self.notes.append(f"columns not read: {', '.join(unread)}")

    def cells(self, names: Names) -> tuple[str, ...]:
        """The column's text; blank if there is no such column."""
        position = self.position(names)
        if position is None:
            self.lacking[names] = None
        if position is None or position >= len(self._columns):
            return ("",) * len(self)
        name = self.names[position]
        self.used.add(position)
        for twin in range(position + 1, min(len(self.names), len(self._columns))):
            if self.names[twin] == name and self._columns[twin] != self._columns[position]:
                raise RefusedError(
                    f"two different columns are named {self.label(names)!r}; rename or remove one"
                )
        return self._columns[position]

    def reject(self, mask: Column, reason: str, names: Names | None = None) -> None:
        """With `names`, the reason follows that column's name and cell."""
        for row in np.flatnonzero(mask).tolist():
            self._fail(row, reason, names)

    def _fail(self, row: int, reason: str, names: Names | None) -> None:
        if row not in self.failures:
            cell = f"{self.label(names)} {self.cells(names)[row].strip()[:40]!r} " if names else ""
            self.failures[row] = cell + reason

    def ask(self, row: int, doubt: str, option: str, values: Iterable[str]) -> AmbiguousError:
        return ask(f"row {self.row_numbers[row]}: {doubt}", *({option: value} for value in values))

    def _values(self, names: Names, parse: Callable[[str], Any]) -> list[Any]:
        values = list(map(parse, self.cells(names)))
        if _Failure in set(map(type, values)):
            for row, value in enumerate(values):
                if isinstance(value, _Failure):
                    self._fail(row, value.reason, names)
                    values[row] = None
        return values

    def parse(self, names: Names, parser: Callable[[str], Any] = str) -> Column:
        """Each cell through `parser`, or None if it is missing. A ValueError rejects the row."""
        return np.array(self.parsed(names, parser), dtype=object)

    def parsed(self, names: Names, parser: Callable[[str], Any]) -> list[Any]:
        """As `parse`, for values that an array would take apart."""
        return self._values(names, partial(_parsed, parser))

    def rewrite(self, names: Names, texts: Sequence[str]) -> None:
        """Puts a column into a form that can be read. Rejected rows still show the original."""
        if (position := self.position(names)) is not None and position < len(self._columns):
            self._columns[position] = tuple(texts)

    def numbers(self, names: Names, low: float, high: float, *, is_price: bool = False) -> Column:
        """NaN where missing. A value outside the bounds rejects its row."""
        small = high < 1000
        try:
            if not small and self._decimal != "point":
                raise ValueError
            values = np.array(list(map(float, self.cells(names))), dtype=float)
        except ValueError:
            values = np.array(self._values(names, self._number_parser(names, small, is_price)), dtype=float)
        self.reject((values < low) | (values > high), f"is outside {low:g} to {high:g}", names)
        return values

    def _number_parser(self, names: Names, small: bool, is_price: bool) -> Callable[[str], Any]:
        read = numbers.price if is_price else numbers.number

        @lru_cache(maxsize=2**16)
        def parse(cell: str) -> Any:
            try:
                return (
                    None if cells.is_missing(cell) else read(cells.clean(cell), self._decimal, below_1000=small)
                )
            except numbers.AmbiguousNumberError as error:
                row, doubt = self.cells(names).index(cell), f"{self.label(names)} {cell!r} {error}"
                raise self.ask(row, doubt, "decimal", get_args(Decimal)) from error
            except ValueError as error:
                return _Failure(str(error))

        return parse

    @cached_property
    def _decimal(self) -> Decimal | None:
        if self.context.options.decimal:
            return self.context.options.decimal
        step = max(len(self) // 200, 1)
        shown = numbers.decimal_mark(chain.from_iterable(islice(self.rows, 0, None, step)))
        usual = self.grid.delimiter == "," or self.grid.has_typed_numbers
        return shown or ("point" if usual else None)

    def dates(self, names: Names, *, may_be_monthly: bool = False) -> Column:
        """NaT where missing. The order of day and month is decided for the whole column."""
        column = self.cells(names)
        read = {cell: _parsed(readings, cell) for cell in dict.fromkeys(column)}
        unsettled = {cell: both for cell, both in read.items() if both and both.mdy != both.dmy}
        order = self._date_order(names, unsettled, may_be_monthly)
        days = {}
        for cell, both in read.items():
            day = both and getattr(both, order)
            days[cell] = (day - _EPOCH).days if day else both and _Failure("is not a date")
        values = [_NO_DAY if day is None else day for day in self._values(names, days.__getitem__)]
        return np.array(values, dtype=np.int64).view("datetime64[D]")

    def observation_dates(self, names: Names) -> Column:
        """As `dates`, or the file's one date if it has no such column."""
        if self.has(names):
            return self.dates(names)
        options, clues, today, *_ = self.context
        if not options.date:
            could_be = partial(could_date_rows, default=clues.date, today=today)
            doubt_default(self, "date", could_be, *([{"date": clues.date}] if clues.date else []))
        if day := options.date or clues.date:
            return np.full(len(self), day, dtype="datetime64[D]")
        raise AmbiguousError(
            "it has no column of dates, and neither its name nor a title gives one certain date; "
            "give one with --date YYYY-MM-DD",
            [{"date": today}],
        )

    def _date_order(self, names: Names, unsettled: dict[str, Any], may_be_monthly: bool) -> DateOrder:
        if self.context.options.date_order or not unsettled:
            return self.context.options.date_order or "mdy"
        proofs = _proofs(unsettled)
        if not proofs:
            others = chain.from_iterable(islice(self.rows, 2000))
            proofs = _proofs(
                {cell: readings(cell.strip()) for cell in set(others) if len(cell) > 5 and "/" in cell}
            )
        if len(proofs) == 1:
            return next(iter(proofs))
        both_ways = [cell for cell, both in unsettled.items() if both.mdy and both.dmy]
        if not proofs and all("." in cell for cell in both_ways):
            return "dmy"
        on_weekend = any(unsettled[cell].mdy.weekday() > 4 for cell in both_ways)
        on_weekdays = all(unsettled[cell].dmy.weekday() <= 4 for cell in both_ways)
        are_months = may_be_monthly and all(unsettled[cell].dmy.day == 1 for cell in both_ways)
        may_be_resaved = self.grid.delimiter == ";" or (on_weekend and on_weekdays) or are_months
        if not proofs and self.is_publishers and not may_be_resaved:
            return "mdy"
        cell = next(iter(both_ways or unsettled))
        cause = (
            f"has the month first in {proofs['mdy']!r} and the day first in {proofs['dmy']!r}"
            if proofs
            else None
        )
        reason = f"{self.label(names)} {cause or f'{cell!r} reads both as month/day and as day/month'}"
        raise self.ask(self.cells(names).index(cell), reason, "date_order", get_args(DateOrder))


def _proofs(read: dict[str, Any]) -> dict[DateOrder, str]:
    """For each order, a cell that reads in no other."""
    return {
        "mdy" if both.mdy else "dmy": cell for cell, both in read.items() if bool(both.mdy) != bool(both.dmy)
    }


def header_names(header: Sequence[str], options: ReadOptions) -> list[str]:
    renamed = {cells.header_name(theirs): cells.header_name(ours) for ours, theirs in options.columns.items()}
    renamed |= dict.fromkeys(map(cells.header_name, options.ignore), "")
    names = list(map(cells.header_name, header))
    # A column that the user has named hides one that has that name by chance.
    taken = {renamed[name] for name in names if name in renamed}
    return [renamed.get(name, "" if name in taken else name) for name in names]
