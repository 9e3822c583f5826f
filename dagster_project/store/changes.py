"""Which days of which tables changed, and so which days must be computed again."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import sqlalchemy as sa
from duckdb import DuckDBPyConnection

# Days this close are computed together, since each range costs a few queries.
_MERGE_DAYS = 45


class Span(NamedTuple):
    first_day: dt.date
    last_day: dt.date


ALL_TIME = Span(dt.date(1800, 1, 1), dt.date(2300, 1, 1))


class Reach(NamedTuple):
    """How many days after, and before, a changed input day can feel the change."""

    after: int = 0
    before: int = 0


SAME_DAY = Reach()
SAME_YEAR = Reach(before=365)  # for rows that sum up a year, and are dated by its first day
ONWARD = Reach(after=(ALL_TIME.last_day - ALL_TIME.first_day).days)


def merged(spans: Iterable[Span]) -> list[Span]:
    result: list[Span] = []
    for span in sorted(spans):
        if result and (span.first_day - result[-1].last_day).days <= _MERGE_DAYS:
            result[-1] = Span(result[-1].first_day, max(result[-1].last_day, span.last_day))
        else:
            result.append(span)
    return result


class Changes:
    def __init__(self, connection: DuckDBPyConnection) -> None:
        self._connection = connection

    @property
    def revision(self) -> int:
        return int(
            self._connection.execute("select coalesce(max(revision), 0) from internal.changes").fetchall()[0][0]
        )

    def record(self, table: sa.Table, days: Iterable[dt.date | None] = (None,)) -> None:
        """A day of None stands for a change that has no date."""
        if listed := ",".join(str(day or ALL_TIME.first_day) for day in days):
            self._connection.execute(
                "insert into internal.changes select ?, unnest(split(?, ','))::date, "
                "(select coalesce(max(revision), 0) + 1 from internal.changes)",
                [table.fullname, listed],
            )

    def forget_history(self) -> None:
        """For when every table is up to date. The last revision stays, since the next counts on from it."""
        self._connection.execute("delete from internal.changes where revision < ?", [self.revision])

    def last_build(self, name: str) -> tuple[str | None, int]:
        """The signature and revision that `name` was last built with."""
        rows = self._connection.execute(
            "select signature, revision from internal.builds where name = ?", [name]
        ).fetchall()
        return (rows[0][0], rows[0][1]) if rows else (None, -1)

    def mark_built(self, name: str, signature: str) -> None:
        self._connection.execute("delete from internal.builds where name = ?", [name])
        self._connection.execute(
            "insert into internal.builds values (?, ?, ?)", [name, signature, self.revision]
        )

    def due(self, table: sa.Table, signature: str, inputs: Mapping[sa.Table, Reach]) -> list[Span]:
        """The days of `table` that its inputs, settings or method have outdated."""
        built_with, revision = self.last_build(table.fullname)
        if built_with != signature:
            return [ALL_TIME]
        reaches = {source.fullname: reach for source, reach in inputs.items()}
        changed = self._connection.execute(
            "select distinct table_name, date from internal.changes "
            "where revision > ? and list_contains(?::varchar[], table_name)",
            [revision, list(reaches)],
        ).fetchall()
        return merged(
            ALL_TIME
            if day == ALL_TIME.first_day
            else Span(
                day - dt.timedelta(reaches[name].before),
                min(day + dt.timedelta(reaches[name].after), ALL_TIME.last_day),
            )
            for name, day in changed
        )
