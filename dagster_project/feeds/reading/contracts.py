"""Futures contracts, their months and their prices, as exchanges and terminals write them."""

import calendar
import re
from functools import lru_cache
from typing import NamedTuple

from dagster_project.feeds.reading.dates import readings
from pricing import FUTURES_CONTRACTS

_CODES = {code: code for code in FUTURES_CONTRACTS} | {
    "ZT": "TU",
    "ZF": "FV",
    "ZN": "TY",
    "ZB": "US",
    "3Y": "Z3N",
    "UXY": "TN",
    "TWEA": "TWE",
    "WN": "UB",
    "UBE": "UB",
}
_MONTH_LETTERS = "FGHJKMNQUVXZ"
_MONTH_CODE = rf"([{_MONTH_LETTERS}]) ?(\d\d?|20\d\d)"
_TICKER = re.compile(rf"[/@]?({'|'.join(_CODES)}) ?(?:({_MONTH_CODE})|\d|A)?(?: COMDTY| COMB COMDTY|\.CBT)?")
_THIRTY_SECONDS = re.compile(r"(\d{2,3})['\u2019:-]([0-2]\d|3[01])(\d)")
# CME cuts the decimals of an eighth of a 32nd down to one: .125 is 1, .5 is 5 and .875 is 8.
_EIGHTHS = "01235678"


class Month(NamedTuple):
    year: int
    year_span: int  # 10 if only the year's last digit is given, 100 for two digits, and 10,000 for all
    month: int


class Ticker(NamedTuple):
    contract: str
    month: Month | None


def _month(year: str, month: int) -> Month:
    if month not in (3, 6, 9, 12):
        raise ValueError("is not for March, June, September or December")
    return Month(int(year), 10 ** len(year), month)


def delivery_month(cell: str) -> Month:
    """From 2024-09, 202409, 9/2024, SEP 24, U4, or a date in the month."""
    text = cell.upper().strip("' ")
    if match := re.fullmatch(_MONTH_CODE, text):
        return _month(match[2], _MONTH_LETTERS.index(match[1]) + 1)
    if match := re.fullmatch(r"(?P<year>20\d\d)[-/ ]?(?P<month>\d\d?)(\.0)?", text) or re.fullmatch(
        r"(?P<month>\d\d?)[-/.](?P<year>20\d\d)", text
    ):
        return _month(match["year"], int(match["month"]))
    names = [name.upper() for name in calendar.month_abbr]
    if (match := re.fullmatch(r"([A-Z]{3})[A-Z]*\W*(\d\d|20\d\d)", text)) and match[1] in names:
        return _month(match[2], names.index(match[1]))
    # Of 9/1/2024 and 1/9/2024, one reading alone falls in a delivery month.
    if len(months := {(day.year, day.month) for day in readings(text) if day and day.month % 3 == 0}) == 1:
        year, month = months.pop()
        return _month(str(year), month)
    raise ValueError("is not a delivery month such as 2024-09")


def ticker(cell: str) -> Ticker:
    """TY, ZN, TYZ4, ZNZ24, or a terminal's TY1 Comdty, which names no month."""
    if not (match := _TICKER.fullmatch(cell.upper())):
        raise ValueError(
            f"is not a Treasury futures contract: {', '.join(FUTURES_CONTRACTS)}, or a code like TYZ4"
        )
    return Ticker(_CODES[match[1]], delivery_month(match[2]) if match[2] else None)


@lru_cache(maxsize=2**12)
def is_surely_futures(cell: str) -> bool:
    """A bare US or TN could mean anything."""
    match = _TICKER.fullmatch(cell.strip().upper())
    return bool(match and (match[2] or "COMDTY" in match[0]))


def exchange_price(cell: str) -> float | None:
    """CME's 105'035, which is 105 and 3.5 32nds; None for any other form."""
    if not (match := _THIRTY_SECONDS.fullmatch(cell)):
        return None
    if match[3] not in _EIGHTHS:
        raise ValueError("ends in a digit that CME does not use for a part of a 32nd")
    return int(match[1]) + (int(match[2]) + _EIGHTHS.index(match[3]) / 8) / 32
