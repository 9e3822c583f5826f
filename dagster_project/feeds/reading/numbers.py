"""Numbers with decimal commas, thousands separators, units or 32nds."""

import math
import re
from collections.abc import Iterable

from dagster_project.read_options import Decimal
from pricing import price_from_32nds

_UNIT = re.compile(r"\s*(%|bps?)$", re.IGNORECASE)
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
# A quantity after a price, as in 99.5/5000(100) or 99.5 x 5000. In 99.50/52 the 52 could be an ask.
_SIZE = re.compile(
    r"\s*(/\s*[\d,]+\s*\([\d,]+\)|/\s*\d[\d,]{3,}|\s[x@]\s*[\d,]+[km]*|\s\([\d,]+[km]*\))$", re.IGNORECASE
)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}({re.escape(mark)}\d{{3}})+") for mark in ".,"}
_SHOWS_DECIMAL = {
    mark: re.compile(
        rf"[-+]?(\d+{point}(\d{{1,2}}|\d{{4,}})|(0|\d{{4,}}){point}\d+|\d{{1,3}}({other}\d{{3}})+{point}\d+"
        rf"|\d{{1,3}}({other}\d{{3}}){{2,}})\s*%?"
    )
    for mark, point, other in (("point", r"\.", ","), ("comma", ",", r"\."))
}


class AmbiguousNumberError(ValueError):
    """Such as 1,234 where nothing else shows which mark is the decimal one."""


def decimal_mark(cells: Iterable[str]) -> Decimal | None:
    """The decimal mark that most cells prove, if any does."""
    sample = ["".join(cell.split()) for cell in cells]
    points, commas = (
        sum(bool(_SHOWS_DECIMAL[mark].fullmatch(cell)) for cell in sample) for mark in ("point", "comma")
    )
    return "comma" if commas > points else "point" if points else None


def unit_of(cell: str) -> str | None:
    """percent or bp, if the cell says so."""
    match = _UNIT.search(cell)
    return None if not match else "percent" if match[1] == "%" else "bp"


def number(cell: str, decimal: Decimal | None, *, below_1000: bool) -> float:
    """A cell's value, without its unit. A quantity that stays below 1,000 has no thousands separator."""
    text = _UNIT.sub("", cell).replace("$", "").strip(" *")  # a star points to a footnote
    text = re.sub(r"^\((.*)\)$|^([\d.,]+)-$", r"-\1\2", text)
    text = re.sub(r"(?<=\d)[ '\u2019](?=\d{3}(\D|$))", "", text) if not below_1000 else text
    marks = [character for character in text if character in ".,"]
    if len(set(marks)) == 2:
        whole, _, fraction = text.rpartition(marks[-1])
        text = f"{whole.replace(marks[0], '')}.{fraction}" if _GROUPED[marks[0]].fullmatch(whole) else ""
    elif marks and _GROUPED[marks[0]].fullmatch(text) and (len(marks) > 1 or not below_1000):
        if len(marks) == 1 and decimal is None:
            raise AmbiguousNumberError("may have a decimal mark or a thousands separator")
        if len(marks) > 1 or (marks[0] == ",") == (decimal == "point"):
            text = text.replace(marks[0], "")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        raise ValueError("is not a number")
    return float(text)


def price(cell: str, decimal: Decimal | None, *, below_1000: bool) -> float:
    cell = _SIZE.sub("", cell)
    value = float(price_from_32nds(cell)[0])
    return number(cell, decimal, below_1000=below_1000) if math.isnan(value) else value
