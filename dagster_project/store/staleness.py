"""How far each feed has fallen behind, by the rules that the raw tables declare."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from dagster_project.settings import Settings
from dagster_project.store.home import Home
from dagster_project.store.working.ddl import raw_tables, to_sql
from models import meta, raw
from models.freshness_rule import FreshnessRule

_DECLARED = dict.fromkeys(rule for table in raw_tables() for rule in table.info["freshness"])
SOURCES = tuple(sorted(_DECLARED, key=lambda source: not source.is_essential))
DEFAULT_SETTINGS = Settings.model_construct()


def tables_of(source: FreshnessRule) -> list[sa.Table]:
    return [table for table in raw_tables() if source in table.info["freshness"]]


class Freshness(NamedTuple):
    source: FreshnessRule
    first_date: dt.date | None = None
    last_date: dt.date | None = None
    days_behind: int | None = None
    is_in_use: bool = False  # downloaded or supplied by the user, and not retired

    @property
    def state(self) -> str:
        if self.days_behind is None:
            return "missing"
        return "stale" if self.days_behind > self.source.allowed_lag else "fresh"

    @property
    def is_overdue(self) -> bool:
        return self.is_in_use and self.state == "stale"

    @property
    def advice(self) -> str:
        if self.state == "fresh":
            return ""
        since = f" after {self.last_date}" if self.last_date else ""
        return f"no {self.source.gives}{since}; {self.source.remedy}"


class _Part(NamedTuple):
    """What one table, or one series, holds of a source."""

    first_date: dt.date
    last_date: dt.date
    is_users: bool
    series: str | None = None

    def is_expected(self, source: FreshnessRule, settings: Settings) -> bool:
        """Whether more of it should come."""
        asked_for = {name.lower() for name in settings.fred_series}
        is_dropped = "fred" in source.downloads and self.series not in asked_for
        is_downloaded = any(getattr(settings.feeds, name) for name in source.downloads) and not is_dropped
        return self.is_users or is_downloaded


def _usable_part(connection: DuckDBPyConnection, source: FreshnessRule, days: str) -> Iterator[_Part]:
    [(first, last)] = connection.sql(days).aggregate("min(#1), max(#1)").fetchall()
    own = "from meta.loads where origin != 'download' and list_has_any(string_split(feed, ', '), ?) limit 1"
    if last:
        yield _Part(first, last, bool(connection.execute(own, [source.feeds]).fetchall()))


def _raw_parts(connection: DuckDBPyConnection, source: FreshnessRule) -> Iterator[_Part]:
    listed = "select table_name from duckdb_tables() where schema_name = 'raw'"
    held = {name for (name,) in connection.execute(listed).fetchall()}  # an older release's file has fewer
    for table in (table for table in tables_of(source) if table.name in held):
        day, loads = table.c[table.info["dated_by"]], meta.loads.c
        query = (
            sa.select(sa.func.min(day), sa.func.max(day), sa.func.bool_or(loads.origin != "download"))
            .join_from(table, meta.loads, table.c.load_id == loads.load_id)
            .where(loads.withdrawn_at.is_(None), sa.text(source.where))
        )
        if source.series:
            name = raw.series.c.series
            query = query.add_columns(name).where(name.in_(source.series)).group_by(name)
        yield from (_Part(*row) for row in connection.execute(to_sql(query)).fetchall() if row[0])


def market_days_between(
    connection: DuckDBPyConnection, after: dt.date, before: dt.date, settings: Settings
) -> list[dt.date]:
    """The settings may have a closure that no run has put into the calendar yet."""
    query = "select date from calendar where is_market_day and date > ? and date < ?"
    days = connection.execute(query, [after, before]).fetchall()
    return [day for (day,) in days if day not in settings.market_closures]


def day_after_the_end(connection: DuckDBPyConnection, home: Home) -> dt.date | None:
    """A simulated market just ends, so it is judged as of then."""
    return connection.execute("select date + 1 from latest_day").fetchall()[0][0] if home.is_simulated else None


def freshness(
    connection: DuckDBPyConnection, source: FreshnessRule, day: dt.date, settings: Settings = DEFAULT_SETTINGS
) -> Freshness:
    """Counts the market days before `day` that the source lacks, so weekends and holidays never count."""
    parts = list(
        _usable_part(connection, source, source.days) if source.days else _raw_parts(connection, source)
    )
    if not parts:
        return Freshness(source)
    expected = [part for part in parts if part.is_expected(source, settings)]
    first, last = min(part.first_date for part in parts), min(part.last_date for part in expected or parts)
    behind = len(market_days_between(connection, last, day, settings))
    return Freshness(source, first, last, behind, bool(expected) and source.name not in settings.retired_feeds)
