"""Removes every trace of deleted rows from a database.

DuckDB 1.5 and 2.0 keep a deleted row in its row group's minimum and maximum, and trust those in
`order by ... limit`, which then gives wrong rows. A group that is written anew has true ones.
"""

from itertools import accumulate

from duckdb import DuckDBPyConnection

from dagster_project.errors import TsydbError
from dagster_project.store.working.ddl import quoted
from dagster_project.store.working.writing import transaction


def tables_with_deleted_rows(connection: DuckDBPyConnection) -> list[str]:
    stored = "select schema_name, table_name, estimated_size from duckdb_tables() where not temporary"
    sizes = {
        f"{quoted(schema)}.{quoted(name)}": size for schema, name, size in connection.sql(stored).fetchall()
    }
    [counts] = connection.execute(
        f"select {', '.join(f'(select count(*) from {name})' for name in sizes)}"
    ).fetchall()
    return [name for (name, size), count in zip(sizes.items(), counts, strict=True) if count != size]


def _thinned_row_groups(connection: DuckDBPyConnection, table: str) -> list[range]:
    """The rowids of each group that holds fewer rows than it stores."""
    stored = connection.execute(
        "select sum(count) from pragma_storage_info(?) where column_path = '[0]' "
        "group by row_group_id order by row_group_id",
        [table],
    )
    sizes = [size for (size,) in stored.fetchall()]
    groups = [range(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]
    counted = connection.execute(f"select histogram(rowid, ?) from {table}", [[group[-1] for group in groups]])
    counts = counted.fetchall()[0][0] or {}
    return [group for group in groups if counts.get(group[-1]) != len(group)]


def _rewrite_row_groups(connection: DuckDBPyConnection, table: str) -> None:
    """Only those with deleted rows, so that the cost does not grow with the table."""
    groups = _thinned_row_groups(connection, table)
    within = " or ".join(f"rowid between {group[0]} and {group[-1]}" for group in groups)
    connection.execute(f"create temp table survivors as from {table} where {within}")
    connection.execute(f"delete from {table} where {within}")
    connection.execute(f"insert into {table} from survivors; drop table survivors")


def checkpoint_without_deleted_rows(connection: DuckDBPyConnection) -> None:
    # A checkpoint drops the groups that have no row left, and closes the others to new rows.
    connection.execute("checkpoint")
    if not (tables := tables_with_deleted_rows(connection)):
        return
    with transaction(connection):
        for table in tables:
            _rewrite_row_groups(connection, table)
    connection.execute("checkpoint")
    if tables := tables_with_deleted_rows(connection):
        raise TsydbError(
            f"not published, since DuckDB keeps deleted rows in {', '.join(tables)} and could give wrong "
            "answers on them; run tsydb rebuild"
        )
