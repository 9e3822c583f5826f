"""The three U.S. business calendars, and month arithmetic."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, timedelta
from functools import lru_cache

import numpy as np
from dateutil.easter import easter

from pricing._arrays import NO_DATE, Dates, Flags, Ints, Values, as_dates, filled, known_ints, required_dates

_YEARS = range(1960, 2200)
_MONDAY, _THURSDAY, _SATURDAY, _SUNDAY = 0, 3, 5, 6
# Days of mourning, the September 2001 attacks and Hurricane Sandy.
_UNSCHEDULED_CLOSES = ("1994-04-27", "2001-09-11", "2001-09-12", "2004-06-11", "2012-10-30", "2018-12-05")
# Not a plain global, since one Dask worker's threads may serve homes with different closures.
ADDED_CLOSURES = ContextVar[tuple[date, ...]]("added_closures", default=())


@contextmanager
def market_closed_on(days: Iterable[date]) -> Iterator[None]:
    """Closes BOND_MARKET and SOFR on these days too, within the block and for this thread only.

    >>> with market_closed_on([date(2024, 4, 3)]):
    ...     str(BOND_MARKET.add_days("2024-04-02", 1)[0])
    '2024-04-04'
    """
    before = ADDED_CLOSURES.get()
    ADDED_CLOSURES.set(tuple(days))
    try:
        yield
    finally:
        ADDED_CLOSURES.set(before)


class Calendar:
    """Business days. Every method takes one date or a column of them.

    >>> str(BOND_MARKET.add_days("2024-03-28", 1)[0])
    '2024-04-01'
    """

    def __init__(self, holidays: Values) -> None:
        self._usual_days = np.busdaycalendar(holidays=as_dates(holidays))

    @property
    def _days(self) -> np.busdaycalendar:
        return self._usual_days

    def is_open(self, dates: Values) -> Flags:
        return np.is_busday(as_dates(dates), busdaycal=self._days)

    def following(self, dates: Values) -> Dates:
        """The date itself if it is a business day, else the next one."""
        return np.busday_offset(as_dates(dates), 0, roll="following", busdaycal=self._days)

    def modified_following(self, dates: Values) -> Dates:
        """As `following`, but backwards where that would leave the month."""
        return np.busday_offset(as_dates(dates), 0, roll="modifiedfollowing", busdaycal=self._days)

    def add_days(self, dates: Values, count: int) -> Dates:
        """The business day `count` after each date, or before it if `count` is negative."""
        if count > 0:
            return np.busday_offset(as_dates(dates), count, roll="preceding", busdaycal=self._days)
        return np.busday_offset(as_dates(dates), count, roll="following", busdaycal=self._days)

    def count_days(self, start: Values, end: Values) -> Ints:
        """Business days from `start`, included, to `end`, excluded. A missing date is an error."""
        return np.busday_count(required_dates(start, "start"), required_dates(end, "end"), busdaycal=self._days)

    def days(self, start: Values, end: Values) -> Dates:
        """Every business day from `start` to `end`, both included."""
        span = np.arange(required_dates(start, "start")[0], required_dates(end, "end")[0] + 1)
        return as_dates(span[self.is_open(span)])


@lru_cache(16)
def _also_closed(usual: np.busdaycalendar, closures: tuple[date, ...]) -> np.busdaycalendar:
    return np.busdaycalendar(holidays=np.append(usual.holidays, as_dates(closures)))


class _MarketCalendar(Calendar):
    """One that follows `market_closed_on`."""

    @property
    def _days(self) -> np.busdaycalendar:
        return _also_closed(self._usual_days, ADDED_CLOSURES.get())


def _converted(numbers: Ints, unit: str, new_unit: str) -> Ints:
    """Counts since 1970 in another unit. That is slow, so a long column looks its values up in a table."""
    if numbers.size > 1000:
        low, high = int(numbers.min()), int(numbers.max())
        if 2 * (high - low) < numbers.size:
            return _converted(low + np.arange(high - low + 1), unit, new_unit)[numbers - low]
    return numbers.astype(f"datetime64[{unit}]").astype(f"datetime64[{new_unit}]").view(np.int64)


def month_numbers(dates: Dates) -> Ints:
    return _converted(dates.view(np.int64), "D", "M")


def month_start(months: Ints) -> Dates:
    return _converted(months, "M", "D").view("datetime64[D]")


def add_months(dates: Values, months: Values, *, keep_month_end: bool = True) -> Dates:
    """Move by whole months, unadjusted. A month end stays a month end unless `keep_month_end` is off.

    >>> str(add_months("2031-06-30", -6)[0])
    '2030-12-31'
    """
    start, (count, has_count) = as_dates(dates), known_ints(months)
    if np.isnat(start).any() or not has_count.all():
        moved = add_months(filled(start), count, keep_month_end=keep_month_end)
        return np.where(has_count & ~np.isnat(start), moved, NO_DATE)
    month = month_numbers(start)
    target = month + count
    last = month_start(target + 1) - 1
    moved = np.minimum(month_start(target) + (start - month_start(month)), last)
    return np.where(keep_month_end & (start + 1 == month_start(month + 1)), last, moved)


def _weekday_from(year: int, month: int, day: int, weekday: int) -> date:
    earliest = date(year, month, day)
    return earliest + timedelta((weekday - earliest.weekday()) % 7)


def _federal_holidays(*, saturday_closes_friday: bool) -> Iterator[date]:
    for year in _YEARS:
        if year >= 1986:
            yield _weekday_from(year, 1, 15, _MONDAY)
        for month, day in ((2, 15), (5, 25), (9, 1), (10, 8)):
            yield _weekday_from(year, month, day, _MONDAY)
        yield _weekday_from(year, 11, 22, _THURSDAY)
        # Markets stay open on the Friday before a Saturday New Year's Day or Veterans Day.
        movable = [(7, 4), (12, 25), *([(6, 19)] if year >= 2022 else [])]
        for month, day in [(1, 1), (11, 11), *movable]:
            holiday = date(year, month, day)
            if holiday.weekday() == _SUNDAY:
                holiday += timedelta(1)
            elif holiday.weekday() == _SATURDAY and saturday_closes_friday and (month, day) in movable:
                holiday -= timedelta(1)
            yield holiday


_MARKET_HOLIDAYS = [*_federal_holidays(saturday_closes_friday=True), *_UNSCHEDULED_CLOSES]
_GOOD_FRIDAYS = [easter(year) - timedelta(2) for year in _YEARS]
# Since 1996 bonds trade on a Good Friday that is its month's first, when the payroll report comes out.
_CLOSED_GOOD_FRIDAYS = [day for day in _GOOD_FRIDAYS if day.day > 7 or day.year < 1996]

BOND_MARKET: Calendar = _MarketCalendar([*_MARKET_HOLIDAYS, *_CLOSED_GOOD_FRIDAYS])
SOFR: Calendar = _MarketCalendar([*_MARKET_HOLIDAYS, *_GOOD_FRIDAYS])
FEDERAL_RESERVE = Calendar(list(_federal_holidays(saturday_closes_friday=False)))
