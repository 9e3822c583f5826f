"""How a publisher's module says what there is to download. Newer periods come first."""

import datetime as dt
from collections.abc import Callable, Iterator
from typing import NamedTuple

from dagster_project.feeds.client import Client
from dagster_project.read_options import Feed
from dagster_project.settings import Settings
from pricing import BOND_MARKET


class Window(NamedTuple):
    first_day: dt.date
    last_day: dt.date
    today: dt.date
    settings: Settings


class Request(NamedTuple):
    name: str  # a file name, which stays the same from run to run
    feed: Feed
    download: Callable[[Client], list[bytes]]  # the reply's pages
    covers_until: dt.date | None  # None for a whole history, which is never final
    date: dt.date | None = None  # for a reply that carries none
    every_days: int = 0  # how long a reply that is not final stays good


class Period(NamedTuple):
    first_day: dt.date
    last_day: dt.date
    label: str


def years(first_day: dt.date, last_day: dt.date) -> Iterator[Period]:
    for year in range(last_day.year, first_day.year - 1, -1):
        yield Period(dt.date(year, 1, 1), dt.date(year, 12, 31), str(year))


def months(first_day: dt.date, last_day: dt.date) -> Iterator[Period]:
    end = (last_day.replace(day=28) + dt.timedelta(4)).replace(day=1) - dt.timedelta(1)
    while end >= first_day:
        yield Period(end.replace(day=1), end, f"{end:%Y-%m}")
        end = end.replace(day=1) - dt.timedelta(1)


def market_days(first_day: dt.date, last_day: dt.date) -> list[dt.date]:
    return BOND_MARKET.days(first_day, last_day)[::-1].tolist()
