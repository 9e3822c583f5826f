"""Reads from the published file, which is opened anew for each call."""

import datetime as dt
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from duckdb import DuckDBPyConnection

from dagster_project.errors import TsydbError
from dagster_project.store.connections import OUTDATED, is_outdated, open_published
from dagster_project.store.home import Home
from dagster_project.store.own_packages import refuse_if_hidden

if TYPE_CHECKING:
    import pricing

Day = dt.date | str


def as_date(day: Day | None) -> dt.date | None:
    if day is None:
        return None
    try:
        return dt.date.fromisoformat(str(day)[:10])
    except ValueError:
        raise TsydbError(f"{day!r} is not a date; write it as 2024-06-25") from None


@contextmanager
def opened(home: Home) -> Iterator[DuckDBPyConnection]:
    with open_published(home, among_others=True) as connection:
        if is_outdated(connection):
            warnings.warn(OUTDATED, stacklevel=4)
        yield connection


def read_curve(home: Home, name: str, date: dt.date | None) -> "pricing.Curves":
    refuse_if_hidden("pricing")
    import pricing

    with opened(home) as connection:
        days = dict(
            connection.execute(
                "select curve, list(date) from curve_nodes where years = 0 group by 1"
            ).fetchall()
        )
        if name not in days:
            raise TsydbError(
                f"there is no curve {name!r}; this warehouse has {', '.join(sorted(days)) or 'none'}"
            )
        day = date or max(days[name])
        if day not in days[name]:
            nearest = min(days[name], key=lambda known: abs(known - day))
            raise TsydbError(f"there is no {name} curve on {day}; the nearest is that of {nearest}")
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
