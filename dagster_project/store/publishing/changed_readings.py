"""Files that give other rows than they did when the published file was made, as after an upgrade."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from dagster_project.store.archive.lost_loads import loads_in
from dagster_project.store.working.ddl import raw_tables, to_sql
from models import raw

_MOST_TOLD = 50


def _shared_columns(published: DuckDBPyConnection) -> dict[sa.Table, list[sa.Column[Any]]]:
    listed = "select table_name, list(column_name) from duckdb_columns() where schema_name = 'raw' group by all"
    held = dict(published.execute(listed).fetchall())
    return {
        table: [
            table.c[name]
            for name in (*raw.observation_key(table), *raw.value_names(table))
            if name in held[table.name]
        ]
        for table in raw_tables()
        if table.name in held
    }


def _fingerprints(
    connection: DuckDBPyConnection, shared: dict[sa.Table, list[sa.Column[Any]]]
) -> set[tuple[Any, ...]]:
    sums = (
        sa.select(
            table.c.load_id, sa.literal(table.fullname), sa.func.sum(sa.func.hash(sa.func.hash(*columns)))
        ).group_by(table.c.load_id)
        for table, columns in shared.items()
    )
    return {row for query in sums for row in connection.execute(to_sql(query)).fetchall()}


def _differences(
    versions: tuple[DuckDBPyConnection, ...], table: sa.Table, columns: list[sa.Column[Any]], load_id: int
) -> Iterator[str]:
    size, query = len(raw.observation_key(table)), to_sql(sa.select(*columns).where(table.c.load_id == load_id))
    old, new = ({row[:size]: row[size:] for row in own.execute(query).fetchall()} for own in versions)
    kinds = {
        key: "gone" if key not in new else "new" if key not in old else "changed"
        for key in sorted({*old, *new})
        if old.get(key) != new.get(key)
    }
    for kind, count in Counter(kinds.values()).items():
        key = next(key for key in kinds if kinds[key] == kind)
        example = " ".join(map(str, key))
        if kind == "changed":
            values = zip(columns[size:], old[key], new[key], strict=True)
            example += next(f": {column.name} from {was} to {now}" for column, was, now in values if was != now)
        yield f"{count:,} {kind} in {table.name}, such as {example}"


def changed_readings(published: DuckDBPyConnection, working: DuckDBPyConnection) -> list[str]:
    """A line for each file that is not withdrawn."""
    shared, before, now = _shared_columns(published), loads_in(published), loads_in(working)
    names = {key[0]: load.file_name for key, load in before.items() if key in now and not now[key].is_withdrawn}
    differing = {
        row[:2] for row in _fingerprints(published, shared) ^ _fingerprints(working, shared) if row[0] in names
    }
    load_ids, lines = sorted({load_id for load_id, _ in differing}), []
    for load_id in load_ids[:_MOST_TOLD]:
        parts = [
            part
            for table, columns in shared.items()
            if (load_id, table.fullname) in differing
            for part in _differences((published, working), table, columns, load_id)
        ]
        [(reason,)] = working.execute("select reason from meta.loads where load_id = ?", [load_id]).fetchall()
        lines.append(
            f"{names[load_id]} (load {load_id}) now gives other rows: {'; '.join(parts)}"
            + (f" ({reason})" if reason else "")
        )
    if rest := load_ids[_MOST_TOLD:]:
        lines.append(f"so do {len(rest):,} more files, with the load_id {', '.join(map(str, rest))}")
    return lines
