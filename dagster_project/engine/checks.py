"""What must hold of each table. A check is a query for the offending rows."""

from dataclasses import dataclass
from functools import cache
from typing import Any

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


@dataclass(frozen=True)
class Check:
    name: str
    description: str
    is_blocking: bool
    query: str
    by_day: str | None = None  # the same from $first_day to $last_day, if no day bears on another


def _declared(
    table: sa.Table, name: str, description: str, query: sa.Select[Any], *, is_blocking: bool = True
) -> Check:
    day = table.info["dated_by"]
    by_day = to_sql(query.where(in_batch(table.c[day]))) if day in key_names(table) else None
    return Check(name, description, is_blocking, to_sql(query), by_day)


@cache
def checks_of(table: sa.Table) -> list[Check]:
    key = [table.c[name] for name in key_names(table)]
    repeated = sa.select(*key).group_by(*key).having(sa.func.count() > 1)
    checks = [_declared(table, "key_is_unique", "No two rows have the same key.", repeated)]
    if numbers := [~sa.func.isfinite(column) for column in table.columns if isinstance(column.type, sa.Double)]:
        odd = sa.select(*key).where(sa.or_(*numbers))
        checks.append(_declared(table, "numbers_are_finite", "No number is NaN or infinite.", odd))
    if ranges := {column: column.info["plausible"] for column in table.columns if "plausible" in column.info}:
        gaps = meta.gaps.c
        withheld = sa.select(gaps.date, gaps.subject, gaps.reason).where(
            gaps.recorded_by == table.fullname, sa.func.starts_with(gaps.reason, WITHHELD)
        )
        words = ", ".join(f"{column.name} from {low:g} to {high:g}" for column, (low, high) in ranges.items())
        description = f"No value was withheld for lying outside its range: {words}."
        checks.append(Check("values_are_plausible", description, False, to_sql(withheld)))
    for name in names_in(f"{table.info['subject']}/checks"):
        fields, description = header_of(name)
        if fields["table"] == table.fullname:
            checks.append(
                Check(name.rpartition("/")[2], description, fields["blocking"] == "yes", sql_text(name))
            )
    return checks


def _result(connection: DuckDBPyConnection, table: sa.Table, check: Check, span: Span) -> dict[str, Any]:
    query = check.query if span == ALL_TIME else check.by_day or check.query
    offending = run_text(connection, query, **span._asdict()).to_arrow_table()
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
        for check in sorted(checks_of(table), key=lambda check: check.name)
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
