"""How a publisher's module says what there is to download. Newer periods come first."""

import datetime as dt
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import pandas as pd

from dagster_project.feeds.publishers.client import Client
from dagster_project.read_options import Feed, ReadOptions
from dagster_project.settings import Settings
from pricing import BOND_MARKET


class Window(NamedTuple):
    first_day: dt.date
    last_day: dt.date
    today: dt.date
    settings: Settings

    def is_past_market_day(self, day: dt.date) -> bool:
        """Yesterday's file may not be out yet."""
        return (self.today - day).days > 1 and bool(BOND_MARKET.is_open(day)[0])


class Request(NamedTuple):
    name: str  # a file name, which stays the same from run to run
    feed: Feed
    download: Callable[[Client], list[bytes]]  # the reply's pages
    covers_until: dt.date | None  # None for a whole history, which is never final
    out_by: dt.date | None = None  # from this day on, something of its period is surely published
    date: dt.date | None = None  # for a reply that carries none
    every_days: int = 0  # how long a reply that is not final stays good
    is_expected: bool = False  # a past market day: some may be missing, but not all
    instead: tuple["Request", ...] = ()  # what gives the same rows if this one fails

    def is_early(self, today: dt.date) -> bool:
        """Whether the publisher may have nothing of it yet, and may say so in any way."""
        return self.out_by is not None and today < self.out_by

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(feed=self.feed, date=self.date, date_order="mdy")


class Period(NamedTuple):
    first_day: dt.date
    last_day: dt.date
    label: str


def _periods(first_day: dt.date, last_day: dt.date, unit: str) -> Iterator[Period]:
    for period in pd.period_range(first_day, last_day, freq=unit)[::-1]:
        yield Period(period.start_time.date(), period.end_time.date(), str(period))


years, months, weeks = (partial(_periods, unit=unit) for unit in "YMW")


def market_days(first_day: dt.date, last_day: dt.date) -> list[dt.date]:
    return BOND_MARKET.days(first_day, last_day)[::-1].tolist()


def market_day_after(day: dt.date, count: int) -> dt.date:
    return BOND_MARKET.add_days(day, count)[0].item()
