"""Holdings, as a fund, a broker or a spreadsheet saves them. They are never archived."""

import datetime as dt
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
    "cusip isin symbol ticker id identifier security name longname description securitydescription instrument "
    "securityname investmentname issuer issuername"
)
_MATURITY, _COUPON = "maturitydate maturity", "couponpct coupon couponrate cpn cpnrate"
_UNIT = r"(usd|000s?|thousands?|k|m|mm|mn|millions?|bn|billions?|in)*"
# The first two are in dollars unless the file says otherwise. The last may count bonds of $1,000.
_FACES = tuple(
    re.compile(rf"{prefix}(par|face|principal|nominal)(value|amount|amt|held)?{_UNIT}")
    for prefix in ("(original)?", "current")
)
_QUANTITY = re.compile(
    rf"(quantity|qty|position|amount|holding|notional|shares|units|size)(held|par|face|quantity)?{_UNIT}"
)
_VALUE = re.compile(rf"((market|mkt|current|position|total)(value|val)|mv|value)(marketvalue)?{_UNIT}")
# To bond traders M is a thousand, and to most others a million.
_HEADINGS_UNITS = {"bn|billions?": 1e9, "mm|mn|millions?": 1e6, "000s?|thousands?|k": 1e3, "m": np.nan}
_TITLES_UNIT = re.compile(r"(?:\bin|\$|usd|\() ?(?:usd |\$)?'?(000s?|thousands|millions|billions)\b")
_SIDE = "side longshort direction buysell ls bs"
_SIGNS = {"long": 1, "l": 1, "buy": 1, "b": 1, "short": -1, "s": -1, "sell": -1}
_SHORTS = re.compile(r"\b(shorts?|sold)\b(?![- ]?(term|dated|end|duration|matur))", re.IGNORECASE)
_TOTAL = re.compile(r"\s*(\w+ ?)?totals?\b(?!.*\b(return|fund|etf|market)\b)", re.IGNORECASE)


def _matching(names: list[str], *patterns: re.Pattern[str]) -> list[str]:
    return [name for pattern in patterns for name in names if pattern.fullmatch(name)]


def _is_header(names: list[str]) -> bool:
    return bool(_matching(names, *_FACES, _QUANTITY) and set(names) & {*_NAMES.split(), *_MATURITY.split()})


def holdings_table(content: bytes, context: Context) -> Table:
    """The one table in the file that has quantities, and names or maturities."""
    found, headers = [], []
    for grid in (grid for _, member in Unpacker().members(content) for grid in read_grids(member)):
        for place, row in enumerate(grid.rows[:HEADER_ROWS]):
            headers.append([cell for cell in row if cell.strip()])
            if _is_header(header_names(row, context.options)):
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


def _titles(table: Table) -> str:
    """The text around the rows. One amid them that could change their meaning refuses the file."""
    texts, holdings = [table.grid.name], set(table.row_numbers)
    for number, row in zip(table.grid.row_numbers, table.grid.rows, strict=True):
        if number in holdings or row == table.header:
            continue
        text = " ".join(filter(None, map(str.strip, row)))
        texts.append(text)
        if number > max(holdings):
            continue
        if number > min(holdings) and _is_header(header_names(row, table.context.options)):
            raise RefusedError(f"row {number} heads another table; save each as a file of its own")
        if _SHORTS.search(text) and not (table.has(_SIDE) or "long" in text.lower()):
            later = [row for row, own in zip(table.rows, table.row_numbers, strict=True) if own > number]
            if not any(re.match(r"\s*[-(\u2212]\$?\d", cell) for cell in later[0]):
                raise RefusedError(f"row {number}, {text!r}, may head short positions; give those a minus sign")
    return " | ".join(texts).lower()


def _stated_unit(heading: str, titles: str) -> float | None:
    """NaN if it is stated in a way that could mean two."""
    words = re.findall(r"[a-z]+|000s?", re.sub("([a-z])([A-Z][a-z])", r"\1 \2", heading).lower())
    for own in (words, [] if "usd" in words else _TITLES_UNIT.findall(titles)):
        for pattern, unit in _HEADINGS_UNITS.items():
            if any(re.fullmatch(pattern, word) for word in own):
                return unit
    return 1.0 if "usd" in words else None


def _drop_sums(table: Table) -> None:
    """Totals, and lots that the file also gives as one row, would count twice."""
    described = [table.cells(name) for name in f"{_NAMES} {_MATURITY}".split() if table.has(name)]
    is_total = [
        any(map(_TOTAL.match, [*row[:3], *own]))
        and all(cells.is_missing(cell) or _TOTAL.match(cell) for cell in own)
        for row, *own in zip(table.rows, *described, strict=True)
    ]
    table.keep_only(~np.array(is_total), "which are totals")
    for position in range(len(table.header)):
        levels = np.array([cell.strip().lower() for cell in table.column_at(position)])
        if {"summary", "lot"} <= set(levels):
            table.keep_only(levels != "lot", "which are lots of a position that has its own row")


def _sign(cell: str) -> int:
    if cell.lower() not in _SIGNS:
        raise ValueError("is not long or short")
    return _SIGNS[cell.lower()]


def _day(table: Table) -> dt.date | None:
    """The dates of trades say nothing of when the list was made."""
    names = DATE.replace(" tradedate", "") + " reportdate"
    days = set(table.dates(names).tolist()) - {None} if table.has(names) else set()
    if len(days) > 1:
        raise RefusedError(
            f"it has holdings of {len(days)} dates, which must not be added up; save one day by itself, "
            f"or give --ignore {table.label(names)!r} if they are the dates of trades"
        )
    return days.pop() if days else table.context.clues.date


def read_holdings(table: Table) -> pd.DataFrame:
    """A row a holding. `attrs` has its date, and the unit of its quantities if the file gives one."""
    refuse_if_named_as_other(table, "prices", table.context.clues._replace(other_place=None))
    titles = _titles(table)
    _drop_sums(table)
    quantities = _matching(table.names, *_FACES, _QUANTITY)
    filled = (name for name in quantities if not all(map(cells.is_missing, table.cells(name))))
    quantity, value = next(filled, quantities[0]), [*_matching(table.names, _VALUE), "?"][0]
    faces = table.numbers(quantity, -1e14, 1e14)
    values = table.numbers(value, -1e14, 1e14) * (_stated_unit(table.label(value), titles) or 1)
    if not table.has(_SIDE):
        doubt_default(table, "side", lambda column: mostly(column, _sign))
    is_short = (table.parse(_SIDE, _sign) == -1) | (faces < 0) | (values < 0)
    named = [table.cells(name) for name in _NAMES.split() if table.has(name)]
    names = [
        [cells.clean(own[row]) for own in named if not cells.is_missing(own[row])] for row in range(len(table))
    ]
    prices = "cleanprice price lastprice last closeprice markprice shareprice"
    rows = pd.DataFrame(
        {
            "row_number": table.row_numbers,
            "names": names,
            "quantity": np.where(is_short, -np.abs(faces), faces),
            "file_value_usd": np.where(is_short, -np.abs(values), values),
            "file_price": table.numbers(prices, 0, 1e9, is_price=True),
            "currency": table.parse("currency ccy marketcurrency", str.upper),
            "coupon_pct": table.numbers(_COUPON, -100, 100),
            "maturity_date": table.dates(_MATURITY),
        }
    )
    day, unit = _day(table), _stated_unit(table.label(quantity), titles)
    if unit is None and _matching([quantity], *_FACES):
        unit = 1.0
    rows["failure"] = [table.failures.get(row) for row in range(len(table))]
    rows.attrs = {"date": day, "heading": table.label(quantity), "unit": None if pd.isna(unit) else unit}
    return rows
