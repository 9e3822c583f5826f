"""Dates in the spellings that people and spreadsheets use."""

import datetime as dt
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from dagster_project.errors import UsageError
from dagster_project.read_options import DateOrder

_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            "jan january", "feb february", "mar march", "apr april", "may", "jun june", "jul july",
            "aug august", "sep sept september", "oct october", "nov november", "dec december",
        ),
        1,
    )
    for name in names.split()
}  # fmt: skip
_TIME = re.compile(
    r"[t\s,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?\s*(z|utc|gmt|e[sd]?t|[+-]\d\d:?(\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_EXCEL_DAY_ZERO = dt.date(1899, 12, 30)


class Readings(NamedTuple):
    """A cell read with the month first and with the day first. They are equal if the spelling settles it."""

    mdy: dt.date | None
    dmy: dt.date | None


def _date(year: str, month: str | int, day: str) -> dt.date | None:
    if len(year) not in (2, 4):
        return None
    full_year = int(year) if len(year) == 4 else int(year) + (1900 if int(year) >= 69 else 2000)
    try:
        return dt.date(full_year, int(month), int(day)) if 1900 <= full_year < 2100 else None
    except (ValueError, OverflowError):
        return None


@lru_cache(maxsize=2**17)
def readings(cell: str) -> Readings:
    text = _WEEKDAY.sub("", _TIME.sub("", cell.lower()))
    parts = re.findall(r"[0-9]+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    words = [part for part in parts if part.isalpha()]
    numbers = [part for part in parts if not part.isalpha()]
    settled = None
    if re.fullmatch(r"(19|20)[0-9]{6}(\.0)?", text) and (settled := _date(text[:4], text[4:6], text[6:8])):
        pass
    elif re.fullmatch(r"[0-9]{8}", text):
        return Readings(_date(text[4:], text[:2], text[2:4]), _date(text[4:], text[2:4], text[:2]))
    elif re.fullmatch(r"[2-7][0-9]{4}([.,][0-9]+)?", text):
        settled = _EXCEL_DAY_ZERO + dt.timedelta(int(text[:5]))
    elif re.fullmatch(r"[0-9]{6,8}00000", text) and int(text) % 86_400_000 == 0 and int(text) < 4e12:
        settled = dt.date(1970, 1, 1) + dt.timedelta(milliseconds=int(text))  # as pandas writes JSON
    elif len(words) == 1 and len(numbers) == 2 and words[0] in _MONTHS:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        settled = _date(year, _MONTHS[words[0]], day)
    elif not words and len(numbers) == 3:
        first, second, third = numbers
        if len(first) == 4:
            settled = _date(first, second, third)
        else:
            return Readings(_date(third, first, second), _date(third, second, first))
    return Readings(settled, settled)


_MONTH = f"(?:{'|'.join(sorted(_MONTHS, key=len, reverse=True))})"
_IN_TEXT = re.compile(
    r"(?<!\d)(?:(?:19|20)\d\d([-_./ ]?)[01]\d\1[0-3]\d(?=(?:[0-2]\d[0-5]\d(?:[0-5]\d)?)?(?!\d))"
    rf"|(?:\d{{1,2}}(?:st|nd|rd|th)?[-_ ]?{_MONTH}[-_, ]*\d\d(?:\d\d)?"
    rf"|(?<![a-z]){_MONTH}[-_. ]*\d{{1,2}}(?:st|nd|rd|th)?,?[-_ ]+\d{{4}}"
    r"|\d{1,2}([-_./])\d{1,2}\2\d{4}|\d{1,2}/\d{1,2}/\d\d|\d{8})(?!\d))"
)
_AS_OF = re.compile(r"\b(as ?of|as at|(trade|valuation|pric\w+|quote|business) date)\b\W*[\w:. ]{0,24}\W*$")
_ANOTHER_DAY = re.compile(
    r"\b(inception|launch\w*|since|matur\w+|due|issued?|expir\w+|settles|(start|end|settle\w*) date|printed"
    r"|generated|created|downloaded|exported|updated|modified|reviewed)\b[^\d]{0,24}$"
)


def _dates_in(text: str, order: DateOrder | None) -> Iterator[tuple[str, set[dt.date]]]:
    """The words before each date that may be that of the data, and its readings."""
    text, end = text.lower(), 0
    for match in _IN_TEXT.finditer(text):
        both = readings(match[0])
        if days := {day for day in ([getattr(both, order)] if order and all(both) else both) if day}:
            words, end = text[end : match.start()].replace("_", " "), match.end()
            if not (_ANOTHER_DAY.search(words) or "downloaded" in words.rpartition("|")[2]):
                yield words, days


def stated_dates(text: str, order: DateOrder | None = None) -> set[dt.date]:
    """The readings of the dates that a text gives as those of its data, as in "as of 1 October 2024"."""
    return {day for words, days in _dates_in(text, order) if _AS_OF.search(words) for day in days}


def date_in(text: str, order: DateOrder | None = None) -> dt.date | None:
    """The date in a file's name or title, if just one may be that of its data, and it reads just one way."""
    found = stated_dates(text, order) or {day for _, days in _dates_in(text, order) for day in days}
    return found.pop() if len(found) == 1 else None


def certain_date(text: str) -> dt.date:
    """A date that a person typed, such as 25 June 2024, if it reads just one way."""
    days = {day for day in readings(text.strip()) if day and not re.fullmatch(r"\d{5}", text.strip())}
    if days and re.fullmatch(r"\d\d-\d\d-\d\d", text.strip()):  # it may begin with the year
        days |= set(filter(None, readings(f"20{text.strip()}")))
    if len(days) == 1:
        return days.pop()
    doubt = f"may be {' or '.join(map(str, sorted(days)))}" if days else "is not a date"
    raise UsageError(f"{text!r} {doubt}; write it as 2024-06-25 or 25 June 2024")
