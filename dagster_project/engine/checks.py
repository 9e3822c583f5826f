"""What must hold of each table. A check is a query for the offending rows."""

from functools import cache
from typing import Any, NamedTuple

import pyarrow as pa
import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from dagster_project.engine.doubts import WITHHELD
from dagster_project.engine.reads import in_batch
from dagster_project.queries import header_of, names_in, run_text, sql_text
from dagster_project.store.working import writing
from dagster_project.store.working.change_log import ALL_TIME, Span
from dagster_project.store.working.ddl import to_sql
from models import meta
from models.vocabulary import key_names


class Check(NamedTuple):
    name: str
    description: str
    is_blocking: bool
    query: str | sa.Select[Any]  # may use $first_day and $last_day, where no day bears on another

    def offending(self, connection: DuckDBPyConnection, span: Span) -> pa.Table:
        text = self.query if isinstance(self.query, str) else to_sql(self.query)
        return run_text(connection, text, **span._asdict()).to_arrow_table()


@cache
def checks_of(table: sa.Table) -> list[Check]:
    key = [table.c[name] for name in key_names(table)]
    rows = sa.select(*key).where(*(in_batch(column) for column in key if column.name == table.info["dated_by"]))
    repeated = rows.group_by(*key).having(sa.func.count() > 1)
    checks = [Check("key_is_unique", "No two rows have the same key.", True, repeated)]
    if numbers := [~sa.func.isfinite(column) for column in table.columns if isinstance(column.type, sa.Double)]:
        checks.append(
            Check("numbers_are_finite", "No number is NaN or infinite.", True, rows.where(sa.or_(*numbers)))
        )
    if ranges := {column: column.info["plausible"] for column in table.columns if "plausible" in column.info}:
        gaps = meta.gaps.c
        withheld = sa.select(gaps.date, gaps.subject, gaps.reason).where(
            gaps.recorded_by == table.fullname, sa.func.starts_with(gaps.reason, WITHHELD)
        )
        words = ", ".join(f"{column.name} from {low:g} to {high:g}" for column, (low, high) in ranges.items())
        description = f"No value was withheld for lying outside its range: {words}."
        checks.append(Check("values_are_plausible", description, False, withheld))
    for name in names_in(f"{table.info['subject']}/checks"):
        fields, description = header_of(name)
        if fields["table"] == table.fullname:
            checks.append(
                Check(name.rpartition("/")[2], description, fields["blocking"] == "yes", sql_text(name))
            )
    return checks


def _result(connection: DuckDBPyConnection, table: sa.Table, check: Check, span: Span) -> dict[str, Any]:
    offending = check.offending(connection, span)
    first = offending.sort_by([(name, "ascending") for name in offending.column_names]).slice(0, 3).to_pylist()
    return {
        "table_name": table.fullname,
        "check_name": check.name,
        "description": check.description,
        "is_blocking": check.is_blocking,
        "passed": not offending.num_rows,
        "failure_count": offending.num_rows,
        "reason": "; ".join(", ".join(f"{name} {value}" for name, value in row.items()) for row in first)
        or None,
    }


def run_checks(connection: DuckDBPyConnection, table: sa.Table, changed: Span) -> bool:
    """Records the results in meta.checks. Returns whether they differ from the last ones."""
    last = connection.execute("from meta.checks where table_name = ? order by check_name", [table.fullname])
    held = last.to_arrow_table().to_pylist()
    passed = {row["check_name"] for row in held if row["passed"]}
    results = [
        _result(connection, table, check, changed if check.name in passed else ALL_TIME)
        for check in sorted(checks_of(table))
    ]
    if held == results:
        return False
    connection.execute("delete from meta.checks where table_name = ?", [table.fullname])
    writing.append(connection, meta.checks, writing.records(results))
    return True


def blocking_failures(connection: DuckDBPyConnection) -> list[str]:
    failed = connection.execute(
        "select table_name, check_name, description, failure_count, reason from meta.checks "
        "where is_blocking and not passed order by all"
    )
    return [
        f"check {name} of {table} failed in {count:,} rows ({reason}). It requires: {description}"
        for table, name, description, count, reason in failed.fetchall()
    ]
