"""Reads a spotless FedInvest download quickly. The general reader gets every other file."""

import datetime as dt
import re
from functools import lru_cache

import numpy as np
import pyarrow as pa
from pyarrow import csv

from dagster_project.feeds.publishers.fedinvest import FINAL, TYPES
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.dates import readings
from dagster_project.feeds.reading.table import Column
from pricing import BOND_MARKET

_DAY, _PRICE = r"\d\d/\d\d/\d{4}", r"[12]?\d?\d\.\d+"
_ROW = rf"\w{{9}},[A-Z ]+,0(\.([01]\d*))?,{_DAY},({_DAY})?,{_PRICE},{_PRICE},{_PRICE}\r?\n"
_SPOTLESS = re.compile(f"(?:{_ROW})++".encode())
_FEWEST_ROWS = 50
_NAMES = ["cusip", "type", "rate", "maturity", "call", "buy", "sell", "close"]
_KINDS = {name: pa.float64() if name in ("rate", "buy", "sell", "close") else pa.string() for name in _NAMES}
_OPTIONS = {
    "read_options": csv.ReadOptions(column_names=_NAMES, use_threads=False),
    "convert_options": csv.ConvertOptions(column_types=_KINDS),
}
_sound_cusip = lru_cache(maxsize=2**14)(cells.cusip)


@lru_cache(maxsize=2**14)
def _day_number(cell: str) -> int:
    if cell and not readings(cell).mdy:
        raise ValueError("is not a date with its month first")
    return int(np.datetime64(readings(cell).mdy, "D").astype(np.int64))


def closing_prices(content: bytes, day: dt.date) -> dict[str, Column] | None:
    """The columns that the general reader would give, or None unless every row is a sound closing price."""
    if content.count(b"\n") < _FEWEST_ROWS or not (
        _SPOTLESS.fullmatch(content) and BOND_MARKET.is_open(day)[0]
    ):
        return None
    try:
        table = csv.read_csv(pa.py_buffer(content), **_OPTIONS)
        cusips = list(map(_sound_cusip, table["cusip"].to_pylist()))
        kind = np.array([TYPES[cells.header_name(cell)] for cell in table["type"].to_pylist()], dtype=object)
        maturity, call = (
            np.array(list(map(_day_number, table[name].to_pylist()))).view("datetime64[D]")
            for name in ("maturity", "call")
        )
    except (ValueError, KeyError):  # a date, a CUSIP or a type is not one
        return None
    rate, sell, close = (table[name].to_numpy() for name in ("rate", "sell", "close"))
    date, count = np.datetime64(day), len(table)
    if not ((close > 0).all() and (maturity >= date).all() and sell.any() and len(set(cusips)) == count):
        return None
    return {
        "date": np.full(count, date),
        "source": np.full(count, "fedinvest", dtype=object),
        "is_provisional": np.full(count, False),
        "precedence": np.full(count, FINAL),
        "cusip": np.array(cusips, dtype=object),
        "clean_price": close,
        "security_type": kind,
        "coupon_pct": np.where((kind == "frn") | (kind == "bill"), np.nan, (rate * 100).round(8)),
        "maturity_date": maturity,
        "call_date": call,
        "row_number": np.arange(1, count + 1),
    }
