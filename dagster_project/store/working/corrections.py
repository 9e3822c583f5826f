"""How the loads of a user's files bear on each other."""

from collections.abc import Collection
from typing import Any

import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from dagster_project.store.archive.load_index import Load
from dagster_project.store.archive.lost_loads import some_of
from dagster_project.store.archive.stored_files import Archive
from dagster_project.store.working.ddl import raw_tables, to_sql
from models import meta, raw


def _among(load_id: sa.ColumnElement[int], load_ids: Collection[int]) -> sa.ColumnElement[bool]:
    return load_id.in_(sorted(load_ids))


def _same_observation(table: sa.Table, one: sa.FromClause, other: sa.FromClause) -> sa.ColumnElement[bool]:
    return sa.and_(*(one.c[name] == other.c[name] for name in raw.observation_key(table)))


def _overrides(table: sa.Table, load_ids: Collection[int]) -> "sa.Select[Any, Any]":
    """Pairs of one of the loads and a later one that wins with another value."""
    earlier, later = table.alias("earlier"), table.alias("later")
    held = sa.select(meta.loads.c.load_id).where(meta.loads.c.withdrawn_at.is_(None))
    return (
        sa.select(earlier.c.load_id, later.c.load_id)
        .join_from(earlier, later, _same_observation(table, earlier, later))
        .where(
            _among(earlier.c.load_id, load_ids),
            later.c.load_id.in_(held),
            later.c.load_id > earlier.c.load_id,
            later.c.precedence == earlier.c.precedence,
            sa.or_(*(earlier.c[name] != later.c[name] for name in raw.value_names(table))),
        )
    )


def overridden(connection: DuckDBPyConnection, load_ids: Collection[int]) -> set[int]:
    """Of loads that are given again, those that must count as new to win, keeping their order."""
    if not load_ids:
        return set()
    query = sa.union(*(_overrides(table, load_ids) for table in raw_tables()))
    pairs = sorted(connection.execute(to_sql(query)).fetchall())
    renewed = {earlier for earlier, later in pairs if later not in load_ids}
    for earlier, later in pairs:
        if earlier in renewed and later in load_ids:
            renewed.add(later)
    return renewed


def _rows_not_in(
    connection: DuckDBPyConnection, load: Load, among: Collection[int]
) -> dict[tuple[Any, ...], list[int]]:
    """Each observation of some loads that `load` lacks, with the loads that have it."""
    found = {}
    for table in raw_tables():
        new, key = table.alias("new"), [table.c[name] for name in raw.observation_key(table)]
        is_kept = sa.exists().where(new.c.load_id == load.load_id, _same_observation(table, table, new))
        query = sa.select(*key, sa.func.list(table.c.load_id)).where(_among(table.c.load_id, among), ~is_kept)
        for *values, load_ids in connection.execute(to_sql(query.group_by(*key).order_by(*key))).fetchall():
            found[table.name, *values] = load_ids
    return found


def withdraw_other_readings(connection: DuckDBPyConnection, archive: Archive, load: Load) -> None:
    """The same file with other options is a correction of how it was read. Call it if that one worked."""
    readings = [
        other
        for other in archive.loads.with_hash(load.sha256)
        if other.load_id < load.load_id and other.place == load.place and not other.withdrawn_at
        if other.options != load.options and other.options.date == load.options.date
    ]
    for misread in readings:
        # A version of the file that it had wholly corrected would otherwise count again.
        for version in archive.loads.held_from(load.place):
            is_earlier = version.load_id < misread.load_id and version.options == misread.options
            if version == misread or (is_earlier and not _rows_not_in(connection, misread, [version.load_id])):
                archive.withdraw(version.load_id, by_user=False)


def rows_left_behind(connection: DuckDBPyConnection, archive: Archive, load: Load) -> str | None:
    """A warning if a file has changed and no longer has some rows. Daily exports do that, so they stay."""
    versions = [other.load_id for other in archive.loads.held_from(load.place) if other.load_id < load.load_id]
    if not versions:
        return None
    read = "select list(load_id) from meta.loads where status = 'loaded' and list_contains(?, load_id)"
    *earlier, last = sorted(connection.execute(read, [[*versions, load.load_id]]).fetchall()[0][0] or [0])
    if not earlier or last != load.load_id:
        return None
    left = _rows_not_in(connection, load, earlier)
    holders = {load_id for load_ids in left.values() if earlier[-1] in load_ids for load_id in load_ids}
    if not holders:
        return None
    rows = [" ".join(map(str, key)) for key, load_ids in left.items() if holders.issuperset(load_ids)]
    return (
        f"{load.name} has changed, and no longer has {some_of(rows)}. Those rows stay in the warehouse. "
        f"If they were mistakes, drop them with: tsydb withdraw {' '.join(map(str, sorted(holders)))}"
    )
