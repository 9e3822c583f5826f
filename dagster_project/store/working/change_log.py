"""Which days of which tables changed, and what each table was last built from."""

import datetime as dt
from collections.abc import Iterable
from typing import NamedTuple

import sqlalchemy as sa
from duckdb import DuckDBPyConnection

# Days this close are computed together, since each range costs a few queries.
_MERGE_DAYS = 45
_REVISION = "select coalesce(max(revision), 0) from internal.changes"


class Span(NamedTuple):
    first_day: dt.date
    last_day: dt.date


ALL_TIME = Span(dt.date(1800, 1, 1), dt.date(2300, 1, 1))


def merged(spans: Iterable[tuple[dt.date, dt.date]]) -> list[Span]:
    ends: list[list[dt.date]] = []
    for first_day, last_day in sorted(spans):
        if ends and (first_day - ends[-1][1]).days <= _MERGE_DAYS:
            ends[-1][1] = max(ends[-1][1], last_day)
        else:
            ends.append([first_day, last_day])
    return [Span(*days) for days in ends]


class Changes:
    def __init__(self, connection: DuckDBPyConnection) -> None:
        self._connection = connection

    @property
    def revision(self) -> int:
        return int(self._connection.execute(_REVISION).fetchall()[0][0])

    def record(self, table: sa.Table, days: Iterable[dt.date | None] = (None,)) -> None:
        """A day of None stands for a change that has no date."""
        changed = set(days)
        if spans := [ALL_TIME] if None in changed else merged((day, day) for day in changed if day):
            self._connection.execute(
                f"insert into internal.changes select ?, unnest(?), unnest(?), ({_REVISION}) + 1",
                [table.fullname, *map(list, zip(*spans, strict=True))],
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
        self._connection.execute(f"insert into internal.builds values (?, ?, ({_REVISION}))", [name, signature])

    def since(self, revision: int) -> list[tuple[str, Span]]:
        query = "select table_name, first_day, last_day from internal.changes where revision > ?"
        return [(name, Span(*days)) for name, *days in self._connection.execute(query, [revision]).fetchall()]
