"""How a kind of table is declared, and found in a grid."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.clues import Clues, clues_in
from dagster_project.feeds.reading.dates import date_in, readings, stated_dates
from dagster_project.feeds.reading.grid import Grid
from dagster_project.feeds.reading.table import Context, Names, Rows, Table
from dagster_project.read_options import Feed

# Titles and notes may stand above the header, up to this many rows.
HEADER_ROWS = 60
DATE = "date dates observationdate tradedate asofdate asof quotedate pricedate valuationdate timestamp day"

_FOOTER_DATE = re.compile(r"(updated|modified|reviewed|printed)\W.{0,24}?\d{4}", re.IGNORECASE)
_HOLDS_DATA = re.compile(r"""[\s'"=($+\-.]*\d""")


@dataclass(frozen=True)
class Layout:
    """`needs` are the columns that a header must have; `accepts` may look further at the table under it."""

    feed: Feed
    needs: Sequence[Names]
    parse: Callable[[Table], Iterable[Rows]]
    accepts: Callable[[Table], bool] = lambda table: True
    is_publishers: bool = False
    is_offered: bool = True  # whether --feed can make it accept a table that it fits
    has_qualifiers: bool = False  # whether a person may have added columns that change what a row means

    def fits(self, names: set[str]) -> bool:
        return all(not names.isdisjoint(choices.split()) for choices in self.needs)


def with_titles(context: Context, grid: Grid, titles: Iterable[str]) -> Context:
    """What the sheet's name and the text above the data say outranks the file's name."""
    above = " | ".join(filter(None, titles))
    if not (above or grid.name or grid.title):
        return context
    order = context.options.date_order
    inside = clues_in(f"{_FOOTER_DATE.sub('', grid.title)} | {above}", order)
    # A title's date may be the day of printing, so it yields to the name's, unless it is a publisher's page.
    if context.clues.date and not grid.title:
        inside = inside._replace(date=None)
    clues = clues_in(grid.name, order).before(inside).before(context.clues)
    if (stated := stated_dates(above, order)) and clues.date not in stated:
        clues = clues._replace(date=date_in(above, order))
    return context._replace(clues=clues)


def _heed_remarks(table: Table, remarks: dict[int, str]) -> None:
    """By row number. One below the table counts like a title, and one amid it may head another table."""
    last, context = max(table.row_numbers, default=0), table.context
    for number, remark in remarks.items():
        said = clues_in(remark, context.options.date_order)
        is_foreign = said.other_than(None) or said.ticker or said.security_type not in (None, "nominal")
        is_own_day = said.date not in (None, context.clues.date) and not table.has(DATE)
        if table.row_numbers[0] < number < last and (
            is_own_day or (is_foreign and not table.has("cusip isin"))
        ):
            raise RefusedError(
                f"row {number}, {remark!r}, may head another table; save each as a file of its own"
            )
    below = " | ".join(remark for number, remark in remarks.items() if number > last and len(remark) < 120)
    said = clues_in(below)
    others = Clues(other_place=said.other_place, other_kind=said.other_kind, other_currency=said.other_currency)
    clues = context.clues.before(others)
    if (stated := stated_dates(below, context.options.date_order)) and clues.date not in stated:
        clues = clues._replace(date=date_in(below, context.options.date_order))
    table.context = context._replace(clues=clues)


def table_below(
    grid: Grid, header: Sequence[str], first_row: int, context: Context, *, is_publishers: bool
) -> Table:
    """The rows from `first_row` on, without blank ones, remarks and repeats of the header."""
    rows, numbers = grid.rows[first_row:], grid.row_numbers[first_row:]
    holds_data = _HOLDS_DATA.match
    kept = [
        place
        for place, row in enumerate(rows)
        if row
        and (holds_data(row[0]) or any(map(holds_data, row)))
        and row != header
        and not row[0].startswith("# ")
    ]
    left = {}
    if len(kept) < len(rows):
        places = (place for place in sorted(set(range(len(rows))).difference(kept)) if rows[place] != header)
        left = {numbers[place]: [cell.strip() for cell in rows[place] if cell.strip()] for place in places}
        rows, numbers = [rows[place] for place in kept], [numbers[place] for place in kept]
    table = Table(header, rows, numbers, grid, context, is_publishers)
    # A remark fills a cell or two, and a row of data most of them.
    wordy = [number for number, filled in left.items() if len(filled) >= max(3, sum(map(bool, header)) / 2)]
    table.tell_of_rows(len(wordy), f"which hold no number, such as row {min(wordy, default=0)}")
    if left and rows and not context.is_download:
        _heed_remarks(table, {number: " ".join(left[number]) for number in left.keys() - wordy if left[number]})
    _take_date_label(table)
    if grid.delimiter and rows:
        if grid.ends_mid_line and numbers[-1] == grid.row_numbers[-1]:
            _refuse_if_cut_off(table)
        _reject_ragged_rows(table)
    return table


def _take_date_label(table: Table) -> None:
    """A date header with no dates under it is a label beside the table, and may have the day next to it."""
    position = table.position(DATE)
    if position is None or any(any(readings(cells.clean(cell))) for cell in table.column_at(position)):
        return
    label, *after = table.header[position : position + 2]
    days = {day for cell in after for day in readings(cells.clean(cell)) if day}
    beside = days.pop() if len(days) == 1 else date_in(label)
    if beside or table.context.options.date:
        table.names[position] = ""
        table.context = table.context._replace(clues=Clues(beside).before(table.context.clues))


def _reject_ragged_rows(table: Table) -> None:
    """A cell too many or too few would put values under the wrong names."""
    width = max(place for place, cell in enumerate(table.header, 1) if cell.strip())
    lengths = np.fromiter(map(len, table.rows), dtype=np.int64)
    for row in np.flatnonzero(lengths > width).tolist():
        if any(cell.strip() for cell in table.rows[row][len(table.header) :]):
            table.failures[row] = f"has {lengths[row]} cells where the header has {width}"
    # Some programs drop empty cells at the end of a row; then many rows are short, not one in a thousand.
    if (lengths < width).sum() <= max(1, len(table) // 1000):
        for row in np.flatnonzero(lengths < width).tolist():
            table.failures[row] = f"has {lengths[row]} cells where the header has {width}"


def _refuse_if_cut_off(table: Table) -> None:
    """The last line has no line end, which is common. It is cut off if it also differs from the lines above."""
    *above, last = table.rows[-50:]
    peers = [row[len(last) - 1] for row in above if len(row) >= len(last)]
    decimals = {len(re.split(r"[.,]", cell)[-1]) for cell in peers}
    too_few_cells = len(last) < min(map(len, above or [table.header]))
    never_blank = len(peers) >= 3 and all(cell.strip() for cell in peers)
    uniform = never_blank and len(decimals) == 1 and all(re.fullmatch(r"\d+[.,]\d+", cell) for cell in peers)
    shorter = uniform and len(re.sub(r"^\d+[.,]?", "", last[-1])) < min(decimals)
    # Spreadsheets drop trailing zeros, so fewer decimals prove a cut only where zeros are kept.
    keeps_zeros = any(cell.endswith("0") for cell in peers)
    ends_badly = never_blank and re.fullmatch(r"|-|-?\d+[.,]", last[-1]) and len(peers) >= 10
    if too_few_cells or (shorter and keeps_zeros) or ends_badly:
        text = table.grid.delimiter.join(last)
        raise RefusedError(f"it is cut off in row {table.row_numbers[-1]}, which ends {text[-40:]!r}")
    if not table.is_publishers and not cells.is_missing(last[-1]):
        table.notes.append(f"its last line has no line end; check that {last[-1].strip()[:40]!r} is complete")
