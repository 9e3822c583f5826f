"""Reads a spotless FedInvest download quickly. The general reader gets every other file."""

import datetime as dt
import re
from contextlib import suppress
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
_KINDS = {"cusip": pa.string(), "type": pa.string(), "rate": pa.float64()}
_KINDS |= dict.fromkeys(["maturity", "call"], pa.string()) | dict.fromkeys(
    ["buy", "sell", "close"], pa.float64()
)
_OPTIONS = {
    "read_options": csv.ReadOptions(column_names=list(_KINDS), use_threads=False),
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
    if (
        content.count(b"\n") < _FEWEST_ROWS
        or not _SPOTLESS.fullmatch(content)
        or not BOND_MARKET.is_open(day)[0]
    ):
        return None
    with suppress(ValueError, KeyError):  # a date, a CUSIP or a type is not one
        table = csv.read_csv(pa.py_buffer(content), **_OPTIONS)
        cusips = list(map(_sound_cusip, table["cusip"].to_pylist()))
        kind = np.array([TYPES[cells.header_name(cell)] for cell in table["type"].to_pylist()], dtype=object)
        rate, sell, close = (table[name].to_numpy() for name in ("rate", "sell", "close"))
        maturity, call = (
            np.array(list(map(_day_number, table[name].to_pylist()))).view("datetime64[D]")
            for name in ("maturity", "call")
        )
        is_sound = (close > 0) & (maturity >= np.datetime64(day))
        if is_sound.all() and sell.any() and len(set(cusips)) == len(cusips):
            same = {
                "date": np.datetime64(day),
                "source": "fedinvest",
                "is_provisional": False,
                "precedence": FINAL,
            }
            return {
                **{
                    name: np.full(len(table), own, object if name == "source" else None)
                    for name, own in same.items()
                },
                "cusip": np.array(cusips, dtype=object),
                "clean_price": close,
                "security_type": kind,
                "coupon_pct": np.where((kind == "frn") | (kind == "bill"), np.nan, (rate * 100).round(8)),
                "maturity_date": maturity,
                "call_date": call,
                "row_number": np.arange(1, len(table) + 1),
            }
    return None
