"""Reads from the published file, which is opened anew for each call."""

import datetime as dt
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from duckdb import DuckDBPyConnection

from dagster_project.errors import TsydbError
from dagster_project.feeds.reading.dates import certain_date
from dagster_project.store.connections import OUTDATED, is_outdated, open_published
from dagster_project.store.home import Home
from dagster_project.store.own_packages import refuse_if_hidden

if TYPE_CHECKING:
    import pricing

Day = dt.date | str


def as_date(day: Day | None) -> dt.date | None:
    return None if day is None else certain_date(re.sub(r"(?<=^\d{4}-\d\d-\d\d)[ T].*", "", str(day)))


@contextmanager
def opened(home: Home) -> Iterator[DuckDBPyConnection]:
    with open_published(home, among_others=True) as connection:
        if is_outdated(connection):
            warnings.warn(OUTDATED, stacklevel=4)
        yield connection


def curve_day(connection: DuckDBPyConnection, name: str, date: dt.date | None) -> dt.date:
    """The date, or else the curve's last day, if the warehouse has that curve then."""
    listed = "select curve, list(date) from curve_nodes where years = 0 group by 1"
    days: dict[str, list[dt.date]] = dict(connection.execute(listed).fetchall())
    if name not in days:
        raise TsydbError(f"there is no curve {name!r}; this warehouse has {', '.join(sorted(days)) or 'none'}")
    day = date or max(days[name])
    if day not in days[name]:
        nearest = min(days[name], key=lambda known: abs(known - day))
        raise TsydbError(f"there is no {name} curve on {day}; the nearest is that of {nearest}")
    return day


def read_curve(home: Home, name: str, date: dt.date | None) -> "pricing.Curves":
    refuse_if_hidden("pricing")
    import pricing

    with opened(home) as connection:
        day = curve_day(connection, name, date)
        nodes = connection.execute(
            "select date, years, zero_rate_pct, forward_rate_pct from curve_nodes where curve = ? and date = ?",
            [name, day],
        ).fetchnumpy()
        doubts = (
            "select distinct caveat from discount_curves where curve = ? and date = ? and caveat is not null"
        )
        for (caveat,) in connection.execute(doubts, [name, day]).fetchall():
            warnings.warn(f"the {name} curve of {day} has a caveat: {caveat}", stacklevel=3)
    return pricing.Curves.from_nodes(*nodes.values())
