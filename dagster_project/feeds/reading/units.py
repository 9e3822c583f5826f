"""Rates and spreads whose unit a person may have changed."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from dagster_project.feeds.reading import cells, numbers
from dagster_project.feeds.reading.defaults import doubt_default, mostly
from dagster_project.feeds.reading.table import Column, Names, Table

_IN_PERCENT = {"percent": 1.0, "fraction": 100.0, "bp": 0.01}
# When policy rates were at zero, short rates in percent looked like fractions.
_ZERO_RATE_ERAS = np.array([["2008-10-01", "2016-01-01"], ["2020-03-01", "2022-04-01"]], dtype="datetime64[D]")


def _scale(unit: str) -> float:
    name = cells.header_name(unit)
    for pattern, units in (
        ("pct|percent.*", "percent"),
        ("bps?|basispoints?", "bp"),
        ("fraction|decimal", "fraction"),
    ):
        if re.fullmatch(pattern, name):
            return _IN_PERCENT[units]
    raise ValueError("is not percent, bp or fraction")


def _stated(table: Table, names: Names, usual: str) -> tuple[Column, Column]:
    """The values, and for each the percent in one unit of it if the cell or an option says, else NaN."""
    values = table.numbers(names, -999, 999)
    option = _IN_PERCENT.get(table.context.options.units or "", np.nan)
    column = table.cells(names)
    if table.has("unit units") and np.isnan(option):
        return values, table.parse("unit units", _scale).astype(float)
    scale = np.full(len(table), option)
    if not set("%bB").isdisjoint("".join(column)):
        scale = np.array([_IN_PERCENT.get(numbers.unit_of(cell.strip()) or "", option) for cell in column])
    if (scale == option)[np.isfinite(values)].any():
        table.obeyed.add("units")
    elif np.isnan(option) and not table.is_publishers:
        default = _header_unit(table, names) or usual
        doubt_default(table, "units", partial(_could_be_units, default=default), {"units": default})
    return values, scale


def _could_be_units(column: list[str], default: str) -> bool:
    return mostly(column, _scale) and any(
        mostly([cell], lambda cell: _scale(cell) != _IN_PERCENT[default]) for cell in set(column)
    )


def _ask(table: Table, names: Names, doubtful: Column, doubt: str, choices: Sequence[str]) -> Exception:
    row = int(np.argmax(doubtful))
    cell = f"{table.label(names)} {table.cells(names)[row].strip()!r}"
    return table.ask(row, f"{cell} {doubt}", "units", choices)


def _header_unit(table: Table, names: Names) -> str | None:
    position = table.position(names)
    name = "" if position is None else table.names[position]
    return "bp" if name.endswith(("bp", "bps")) else "percent" if name.endswith(("pct", "percent")) else None


def rates_pct(
    table: Table, columns: list[Names], dates: Column, *, may_be_small: Column | bool = False
) -> Column:
    """Interest rates in percent, for columns that share a unit.

    `may_be_small` marks rows, such as basis swaps, that are near zero in any era.
    """
    values, scale = map(np.array, zip(*(_stated(table, names, "percent") for names in columns), strict=True))
    unit = _header_unit(table, columns[0])
    unsettled = np.isnan(scale) & np.isfinite(values)
    if unit != "bp" and unsettled.any():
        size, first = np.abs(values[unsettled]), int(np.argmax(unsettled.any(axis=1)))
        at_zero = ((dates[:, None] >= _ZERO_RATE_ERAS[:, 0]) & (dates[:, None] < _ZERO_RATE_ERAS[:, 1])).any(
            axis=1
        )
        # As a fraction, no rate of those years reached 0.045.
        credible = (
            at_zero & (size.max() >= 0.045 or (table.is_publishers and len(columns) == 1))
        ) | may_be_small
        trusted = (unit == "percent" or table.is_publishers) and np.asarray(credible)[
            unsettled.any(axis=0)
        ].all()
        if 0 < size.max() < 0.2 and not trusted:
            raise _ask(
                table,
                columns[first],
                unsettled[first],
                "may be a fraction or a percentage",
                ("fraction", "percent"),
            )
        if np.median(size) > 25:
            raise _ask(table, columns[first], unsettled[first], "may be in basis points", ["bp"])
    rates: Column = (values * np.where(np.isnan(scale), _IN_PERCENT[unit or "percent"], scale)).round(12)
    for names, column in zip(columns, rates, strict=True):
        table.reject((column < -10) | (column > 25), "is outside -10% to 25%", names)
    return rates


def spreads_bp(table: Table, names: Names) -> Column:
    """CDS spreads in basis points."""
    values, scale = _stated(table, names, "bp")
    unit = _header_unit(table, names)
    open_rows = np.isnan(scale) & np.isfinite(values)
    if open_rows.any() and 0 < values[open_rows].max() < (0.02 if unit == "percent" else 2):
        usual_bp = 100 * np.median(values[open_rows])
        fitting = [units for units, scale in _IN_PERCENT.items() if 1 <= usual_bp * scale <= 1000] or ["bp"]
        raise _ask(table, names, open_rows, "may be a fraction, in percent or in basis points", fitting)
    spreads: Column = (100 * values * np.where(np.isnan(scale), _IN_PERCENT[unit or "bp"], scale)).round(10)
    table.reject((spreads < 0) | (spreads > 5000), "is outside 0 to 5,000 bp", names)
    return spreads
