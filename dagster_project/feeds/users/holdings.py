"""Holdings, as a fund, a broker or a spreadsheet saves them. They are never archived."""

import re
from itertools import chain

import numpy as np
import pandas as pd

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.containers import Unpacker
from dagster_project.feeds.reading.defaults import doubt_default, mostly
from dagster_project.feeds.reading.formats import read_grids
from dagster_project.feeds.reading.layout import DATE, HEADER_ROWS, table_below, with_titles
from dagster_project.feeds.reading.qualifiers import refuse_if_named_as_other
from dagster_project.feeds.reading.table import Context, Table, header_names

UNITS = {"dollars": 1.0, "thousands": 1e3, "millions": 1e6}
_NAMES = (
    "cusip isin symbol ticker id identifier security name longname description securitydescription instrument"
)
_MATURITY, _COUPON = "maturitydate maturity", "couponpct coupon couponrate cpn cpnrate"
_UNIT = r"(usd|000s?|thousands?|k|mm|mn|millions?|in)*"
# The first kind is in dollars unless its heading says otherwise. The second may count bonds of $1,000.
_FACE = re.compile(rf"(current|original)?(par|face|principal|nominal)(value|amount|amt|held)?{_UNIT}")
_QUANTITY = re.compile(
    rf"(quantity|qty|position|amount|holding|notional|shares|units|size)(held|par|face)?{_UNIT}"
)
_VALUE = re.compile(rf"((market|mkt|current)(value|val)|mv|value){_UNIT}")
_SIDE = "side longshort direction buysell"
_SIGNS = {"long": 1, "l": 1, "buy": 1, "b": 1, "short": -1, "s": -1, "sell": -1}


def _first(names: list[str], *patterns: re.Pattern[str]) -> str | None:
    return next((name for pattern in patterns for name in names if pattern.fullmatch(name)), None)


def _stated_unit(name: str) -> float | None:
    if re.search("mm|mn|million", name):
        return UNITS["millions"]
    return UNITS["thousands"] if re.search("000|thousand|k$", name) else 1.0 if "usd" in name else None


def holdings_table(content: bytes, context: Context) -> Table:
    """The one table in the file that has quantities, and names or maturities."""
    found, headers = [], []
    for grid in (grid for _, member in Unpacker().members(content) for grid in read_grids(member)):
        for place, row in enumerate(grid.rows[:HEADER_ROWS]):
            names = header_names(row, context.options)
            headers.append([cell for cell in row if cell.strip()])
            if _first(names, _FACE, _QUANTITY) and set(names) & {*_NAMES.split(), *_MATURITY.split()}:
                titled = with_titles(context, grid, chain(*grid.rows[:place]))
                found.append(table_below(grid, row, place + 1, titled, is_publishers=False))
                break
    if len(found) > 1:
        sheets = ", ".join(repr(table.grid.name) for table in found)
        raise RefusedError(f"it has holdings on several sheets, {sheets}; save the one that is meant by itself")
    if not found or not len(found[0]):
        raise RefusedError(
            "it has no rows with a security and a face amount; "
            f"its columns are {max(headers, key=len, default=[])}. "
            "The plain layout is cusip, par_usd; name other columns as in --column par_usd=THEIRS"
        )
    return found[0]


def _sign(cell: str) -> int:
    if cell.lower() not in _SIGNS:
        raise ValueError("is not long or short")
    return _SIGNS[cell.lower()]


def read_holdings(table: Table) -> pd.DataFrame:
    """A row a holding. `attrs` has its date, and the unit of its quantities if the heading gives one."""
    refuse_if_named_as_other(table, "prices", table.context.clues._replace(other_place=None))
    is_total = [any(re.match(r"\s*(\w+ ?)?totals?\b", cell.lower()) for cell in row[:3]) for row in table.rows]
    table.keep_only(~np.array(is_total), "which are totals")
    quantity, value = _first(table.names, _FACE, _QUANTITY) or "", _first(table.names, _VALUE) or "?"
    faces = table.numbers(quantity, -1e14, 1e14)
    values = table.numbers(value, -1e14, 1e14) * (_stated_unit(value) or 1)
    if not table.has(_SIDE):
        is_side = lambda column: mostly(column, _sign) and mostly(column, lambda cell: len(cell) > 1)  # noqa: E731
        doubt_default(table, "side", is_side)
    is_short = table.parse(_SIDE, _sign) == -1
    named = [table.cells(name) for name in _NAMES.split() if table.has(name)]
    rows = pd.DataFrame(
        {
            "row_number": table.row_numbers,
            "names": [
                [cells.clean(cell) for cell in own if not cells.is_missing(cell)]
                for own in zip(*named, strict=True)
            ]
            or [[] for _ in table.rows],
            "quantity": np.where(is_short, -np.abs(faces), faces),
            "file_value_usd": np.where(is_short, -np.abs(values), values),
            "file_price": table.numbers("cleanprice price lastprice last", 0, 1e9, is_price=True),
            "currency": table.parse("currency ccy marketcurrency", str.upper),
            "coupon_pct": table.numbers(_COUPON, -100, 100),
            "maturity_date": table.dates(_MATURITY),
        }
    )
    days = set(table.dates(DATE).tolist()) - {None} if table.has(DATE) else {table.context.clues.date}
    rows["failure"] = [table.failures.get(row) for row in range(len(table))]
    # Several dates are those of trades, and say nothing of when the list was made.
    is_dated = len(days) == 1 and not table.label(DATE).lower().startswith("trade")
    is_in_dollars = 1.0 if _FACE.fullmatch(quantity) else None
    rows.attrs = {
        "date": days.pop() if is_dated else table.context.clues.date,
        "heading": table.label(quantity),
        "unit": _stated_unit(quantity) or is_in_dollars,
    }
    return rows
