"""The unadjusted CPI-U (cpiaucns), as BLS, a terminal or the Open Knowledge Foundation gives it."""

import calendar
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np

from dagster_project.errors import RefusedError, UnrecognisedError
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.choices import ask
from dagster_project.feeds.reading.clues import Clues
from dagster_project.feeds.reading.grid import Grid
from dagster_project.feeds.reading.layout import DATE, Layout, table_below
from dagster_project.feeds.reading.options import columns_obeyed
from dagster_project.feeds.reading.qualifiers import refuse_if_named_as_other
from dagster_project.feeds.reading.table import Column, Context, Names, Rows, Table, header_names
from dagster_project.feeds.reading.wide import QUOTE, dated_columns, first_data_row
from models import raw

_BLS_ID = "CUUR0000SA0"
_TICKERS = (_BLS_ID, "CPURNSA", "CPIAUCNS")
_MONTHS = [f"{calendar.month_abbr[month]} {calendar.month_name[month]}".lower() for month in range(1, 13)]
_NAMED = "cpiaucns cpurnsa cpurnsaindex cuur0000sa0"
# It has been above 25 since the 1950s, and inflation never has, so less is a rate of inflation.
_SINCE, _LOWEST = np.datetime64("1960-01"), 25


def _rows(table: Table, months: Column, names: Names) -> Rows:
    values = table.numbers(names, -999, 999)
    is_low = values < np.where(months >= _SINCE, _LOWEST, 1)
    table.reject(is_low, "is too low for the index, and may be a rate of inflation", names)
    table.notes.append("read as the unadjusted CPI-U, the series cpiaucns")
    columns = {"date": months.astype("datetime64[D]"), "series": "cpiaucns", "value": values}
    return Rows(raw.series, columns, np.isfinite(values))


def _ticker(table: Table) -> str:
    return (table.context.options.ticker or table.context.clues.ticker or "").upper().removesuffix(" INDEX")


def _refuse_unless_ours(table: Table) -> None:
    refuse_if_named_as_other(table, "series")
    for ticker in filter(None, (table.context.clues.ticker, _ticker(table))):
        if ticker not in _TICKERS:
            raise UnrecognisedError(f"it holds {ticker}, and not the unadjusted CPI-U, which is {_BLS_ID}")
        table.obeyed.add("ticker")


def _months(table: Table, months_in: Column | int) -> Column:
    return np.asarray(12 * (table.numbers("year", 1913, 2099) - 1970) + months_in).astype("datetime64[M]")


def _parse_years(table: Table) -> Iterator[Rows]:
    """A row a year. Its averages for the year and the half years are not read."""
    _refuse_unless_ours(table)
    if not _ticker(table):
        raise ask("it does not say which series it holds, which may be the CPI-U", {"ticker": _BLS_ID})
    for number, names in enumerate(_MONTHS):
        yield _rows(table, _months(table, number), names)
    table.note_unread()


def _parse_periods(table: Table) -> Iterator[Rows]:
    """A row a series and month, as in BLS's flat files and its API."""
    series = np.array([cells.clean(cell).upper() for cell in table.cells("seriesid")])
    if _BLS_ID not in series:
        raise UnrecognisedError(f"it has no rows of the unadjusted CPI-U, which is {_BLS_ID}")
    table.keep_only(series == _BLS_ID, f"which are of other series than {_BLS_ID}")
    is_month = [bool(re.fullmatch(r"M(0[1-9]|1[0-2])", cell.strip())) for cell in table.cells("period")]
    table.keep_only(np.array(is_month), "which are averages of a year or a half year")
    table.obeyed |= {"ticker"} if _ticker(table) in _TICKERS else set()
    numbers = np.array([int(re.sub(r"\D", "", cell) or 1) - 1 for cell in table.cells("period")])
    yield _rows(table, _months(table, numbers), "value")


def _parse_dated(table: Table) -> Iterator[Rows]:
    """A terminal dates a month by its last day, or its last business day."""
    _refuse_unless_ours(table)
    dates = table.dates(DATE)
    months = dates.astype("datetime64[M]")
    is_amid = (dates > months) & ((dates + 4).astype("datetime64[M]") == months)
    if is_amid.any():
        raise RefusedError(
            f"it has the CPI for {dates[is_amid][0]}, which may be of that month or of an earlier one; "
            "export it monthly, dated by each month's first or last day"
        )
    yield _rows(table, months, f"{_NAMED} {QUOTE}")


def _parse_with_inflation(table: Table) -> Iterator[Rows]:
    _refuse_unless_ours(table)
    yield _rows(table, table.dates("date"), "index")


def _is_one_column(table: Table) -> bool:
    values = [name for name in table.names if name and name not in DATE.split()]
    return len(values) == 1 and (table.has(_NAMED) or _ticker(table) in _TICKERS)


def _is_of_one_country(table: Table) -> bool:
    return not table.has("country countrycode countryname region")


LAYOUTS = (
    Layout("series", ["year", _MONTHS[0], _MONTHS[1]], _parse_years, is_offered=False),
    Layout("series", ["seriesid", "year", "period", "value"], _parse_periods, is_offered=False),
    Layout(
        "series", ["date", "index", "inflation"], _parse_with_inflation, _is_of_one_country, is_offered=False
    ),
    Layout("series", [DATE, f"{_NAMED} {QUOTE}"], _parse_dated, _is_one_column, is_offered=False),
)


def beside_others(grid: Grid, context: Context) -> Table | None:
    """The CPI's column of a terminal's export that has several."""
    if (start := first_data_row(grid)) is None:
        return None
    headings = [list(filter(str.strip, column)) for column in zip_longest(*grid.rows[:start], fillvalue="")]
    own = [
        place
        for place, above in enumerate(headings)
        if set(header_names(above, context.options)) & set(_NAMED.split())
    ]
    if len(own) != 1:
        return None
    dated = dated_columns(grid, start, headings, context.options)
    values = own[0] + (own[0] in dated)  # a ticker may stand above the dates of its pair of columns
    source = table_below(grid, ["heading"] * len(headings), start, context, is_publishers=True)
    days = source.column_at(max((place for place in dated if place < values), default=dated[0]))
    rows: list[Sequence[str]] = list(zip(days, source.column_at(values), strict=True))
    table = Table(("date", "cpiaucns"), rows, source.row_numbers, grid, context, failures=source.failures)
    table.context = context._replace(options=context.options.model_copy(update={"columns": {}}), clues=Clues())
    table.obeyed |= columns_obeyed(context.options, headings[own[0]])
    table.keep_only(np.array([not cells.is_missing(value) for _, value in rows]), None)
    others = [above[0] for place, above in enumerate(headings) if above and place not in (*dated, values)]
    table.notes += [f"columns not read as the CPI: {', '.join(others)}"] if others else []
    return table
