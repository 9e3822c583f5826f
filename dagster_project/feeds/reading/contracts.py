"""Futures contracts, their months and their prices, as exchanges and terminals write them."""

import calendar
import re
from functools import lru_cache
from typing import NamedTuple

from dagster_project.feeds.reading.dates import readings
from pricing import FUTURES_CONTRACTS

_EXCHANGES = {
    "ZT": "TU",
    "Z3N": "Z3N",
    "ZF": "FV",
    "ZN": "TY",
    "TN": "TN",
    "TWE": "TWE",
    "ZB": "US",
    "UB": "UB",
}
# On a terminal, UB is the German Buxl.
_TERMINALS = {code: code for code in ("TU", "FV", "TY", "TWE", "US")}
_TERMINALS |= {"3Y": "Z3N", "UXY": "TN", "TWEA": "TWE", "WN": "UB"}
_CODES = _EXCHANGES | _TERMINALS | {"UBE": "UB", "UD": "UB"}
_NAMES = {
    r"ultra (10|ten)\W*y\w*": "TN",
    r"ultra (u\W*s\W* )?(t|treasury)?\W*bond": "UB",
    r"(2|two)\W*y\w*": "TU",
    r"(3|three)\W*y\w*": "Z3N",
    r"(5|five)\W*y\w*": "FV",
    r"(10|ten)\W*y\w*": "TY",
    r"(20|twenty)\W*y\w*": "TWE",
    r"((30|thirty)\W*y\w*\W*)?(u\W*s\W* )?(t|treasury)\W*bond": "US",
}
_MONTH_LETTERS = "FGHJKMNQUVXZ"
_MONTH_CODE = rf"([{_MONTH_LETTERS}]) ?(20\d\d|\d\d?)"
_ROLLING = r"\d!?|A|C\d|=F|\*\d|Y00"
_TICKER = re.compile(
    rf"(?:[/@]|CBOT:)?(?P<code>{'|'.join(_CODES)}) ?(?:(?P<month>{_MONTH_CODE})|(?P<rolling>{_ROLLING}))?"
    r"(?P<vendor> COMDTY| COMB COMDTY|\.CBT)?"
)
_IN_TEXT = re.compile(
    rf"(?<![A-Z0-9])(?:{'|'.join(_CODES)})(?:[HMUZ](?:20\d\d|\d\d?)|\d!|C\d|=F|Y00|[\dA](?=[ _]COMDTY))"
    r"(?:[ _]COMDTY)?(?![A-Z0-9])"
)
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
    is_rolling: bool = False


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


def _match(cell: str) -> re.Match[str] | None:
    """A vendor's ticker means what it means at that vendor."""
    match = _TICKER.fullmatch(cell.strip().upper())
    vendor = match and match["vendor"]
    codes = _CODES if not vendor else _EXCHANGES if vendor == ".CBT" else _TERMINALS
    return match if match and match["code"] in codes else None


def _named(text: str) -> str | None:
    """From the exchange's name for the product, such as 10-Year T-Note Futures."""
    words = re.sub(r"[\s_-]+", " ", text.lower())
    if "futures" not in words or not re.search(r"\b(t|treasury) (note|bond)", words):
        return None
    found = [code for pattern, code in _NAMES.items() if re.search(rf"(?<!\w){pattern}", words)]
    is_one = len(found) == 1 or found in (["TN", "TY"], ["UB", "US"], ["TWE", "US"])
    return found[0] if is_one and not re.search(r"micro|yield|option|spread", words) else None


def ticker(cell: str) -> Ticker:
    """TY, ZN, TYZ4, ZNZ24, the product's name, or a rolling TY1 Comdty or ZN=F, which name no month."""
    if match := _match(cell):
        month = delivery_month(match["month"]) if match["month"] else None
        return Ticker(_CODES[match["code"]], month, bool(match["rolling"]))
    if code := _named(cell):
        return Ticker(code, None)
    raise ValueError(f"is not a Treasury futures contract: {', '.join(FUTURES_CONTRACTS)}, or a code like TYZ4")


@lru_cache(maxsize=2**12)
def is_surely_futures(cell: str) -> bool:
    """A bare US or TN could mean anything."""
    match = _match(cell)
    is_marked = match and (match["month"] or match["vendor"] or len(match["rolling"] or "") > 1)
    return bool(is_marked or (match and match["code"][0] == "Z") or _named(cell))


def contract_in(text: str) -> str | None:
    """The one contract that a name or a title gives, as `ticker` takes it."""
    found = {code.replace("_", " ") for code in _IN_TEXT.findall(text.upper())}
    if found:
        return found.pop() if len(found) == 1 else None
    return _named(text)


def exchange_price(cell: str) -> float | None:
    """CME's 105'035, which is 105 and 3.5 32nds; None for any other form."""
    if not (match := _THIRTY_SECONDS.fullmatch(cell)):
        return None
    if match[3] not in _EIGHTHS:
        raise ValueError("ends in a digit that CME does not use for a part of a 32nd")
    return int(match[1]) + (int(match[2]) + _EIGHTHS.index(match[3]) / 8) / 32
