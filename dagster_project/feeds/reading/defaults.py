"""No default stands in for a field while a column that was not read could be that field."""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from dagster_project.errors import AmbiguousError
from dagster_project.feeds.reading import cells, numbers
from dagster_project.feeds.reading.choices import ask
from dagster_project.feeds.reading.contracts import exchange_price
from dagster_project.feeds.reading.dates import readings

if TYPE_CHECKING:
    from dagster_project.feeds.reading.table import Column, Table

# Headers that are known to mean something else than the fields that have defaults.
_OTHER_FIELDS = re.compile(
    r"matur|^t?mat|^due|issue|^dated|call|coupon|^cpn|^settle|^valuedate|effective|^start|^end|expir|auction"
    r"|announce|accru|deliver|incept|^tfcaldt|open|high|low|prev|prior|chg|change|^adj|dirty|invoice|vwap|yield"
    r"|yld|ytm|discount|duration|dv01|convexity|days|years|weight|volume|size|quantity|^qty|^par|^face|^cost"
    r"|^(px|price)?(bid|ask|asked|offer)(price)?(quantitymin)?$|^(last|close|mid|price)$"
)
TIME_ALONE = re.compile(r"\d\d?:\d\d(:\d\d)?[ a-zA-Z]*")
_WITHOUT_YEAR = re.compile(r"(?i)\d\d?[- ](jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*")
_SAMPLE = 200
_MOST_PRICES_APART = 1.0


def unknown_columns(table: "Table") -> Iterator[tuple[int, list[str]]]:
    """The place and the cells, with blanks for missing ones, of each column whose meaning is not known."""
    ignored = set(map(cells.header_name, table.context.options.ignore))
    for position, name in enumerate(table.names if not table.context.is_download else ()):
        heading = table.header[position]
        is_set_aside = cells.header_name(heading) in ignored or (not name and cells.header_name(heading))
        if not (position in table.used or is_set_aside or _OTHER_FIELDS.search(name)):
            column = table.column_at(position)
            texts = {cell: "" if cells.is_missing(cell) else cells.clean(cell) for cell in set(column)}
            if any(texts.values()):
                yield position, [texts[cell] for cell in column]


def doubt_default(
    table: "Table", field: str, could_be: Callable[[list[str]], Any], *otherwise: Mapping[str, Any]
) -> None:
    """Call it before using a default for `field`. `otherwise` are options that confirm the default."""
    for position, column in unknown_columns(table):
        if could_be(column):
            label, first = cells.clean(table.header[position]), next(filter(None, column))
            if not cells.header_name(label):
                raise AmbiguousError(
                    f"column {position + 1} has no heading, and with {first!r} it may be the {field}; "
                    "give it a heading, or remove it"
                )
            doubt = f"its column {label!r} is not known, and with {first!r} it may be the {field}"
            raise ask(doubt, {"columns": {field: label}}, *(otherwise or [{"ignore": [label]}]))


def mostly(column: list[str], test: Callable[[str], Any]) -> bool:
    """Whether over half of the first cells that are filled pass. A ValueError is a no."""
    filled, count = [cell for cell in column if cell][:_SAMPLE], 0
    for cell in filled:
        with suppress(ValueError):
            count += bool(test(cell))
    return count > len(filled) / 2


def days_in(column: list[str]) -> list["Column"]:
    """The column read with the month first and with the day first, or nothing unless it holds dates."""
    if not mostly(column, lambda cell: any(readings(cell))):
        return []
    both = zip(*map(readings, column), strict=True)
    return [np.array(days, dtype="datetime64[D]") for days in both]


def numbers_in(column: list[str]) -> "Column":
    def number(cell: str) -> float:
        with suppress(ValueError):
            return exchange_price(cell) or numbers.price(cell, None, below_1000=True)
        return np.nan

    return np.array([number(cell) if cell else np.nan for cell in column[:_SAMPLE]], dtype=float)


def could_date_rows(column: list[str], default: dt.date | None, today: dt.date) -> bool:
    """Whether it has past dates that are not all the default. Five digits may as well be a quantity."""
    column = ["" if TIME_ALONE.fullmatch(cell) else cell for cell in column]
    if mostly(column, _WITHOUT_YEAR.fullmatch):
        return True
    read = [days[~np.isnat(days)] for days in days_in(column)]
    read = [days for days in read if len(days) == max(map(len, read))]
    if default and any((days == np.datetime64(default)).all() for days in read):
        return False
    is_serial = mostly(column, lambda cell: cell[:5].isdigit() and not cell[5:6].isdigit())
    earliest = np.datetime64((default or today) - dt.timedelta(366 if is_serial else 36_500))
    return any(earliest <= days.max() <= np.datetime64(today) + 1 for days in read)


def could_be_price(column: list[str], *ours: "Column") -> bool:
    """Whether most of it is near one of our columns, without being the same."""
    theirs = numbers_in(column)
    gaps = [np.abs(theirs - own[: len(theirs)]) for own in ours]
    gaps = [gap[np.isfinite(gap)] for gap in gaps]
    return any(len(gap) and gap.max() > 1e-6 and np.median(gap) <= _MOST_PRICES_APART for gap in gaps)
