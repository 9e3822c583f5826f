"""Turns a function that computes a table into a Dagster asset."""

import datetime as dt
import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import wraps
from typing import Any

import dagster as dg
import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from dagster_project.engine.batch import Batch, to_frame
from dagster_project.engine.builder import build_table
from dagster_project.engine.checks import checks_of
from dagster_project.engine.doubts import with_doubts
from dagster_project.engine.failures import explaining_failure
from dagster_project.engine.recipe import RECIPES, SAME_DAY, DaysAffected, Recipe
from dagster_project.errors import UsageError
from dagster_project.queries import header_of, query_of, sql_text
from dagster_project.store.warehouse import Warehouse
from dagster_project.store.working.change_log import ALL_TIME, Span
from dagster_project.store.working.ddl import to_sql
from dagster_project.store.working.writing import Columns, to_arrow

PUBLISHED = dg.AssetKey("published")
_NOT_PUBLISHED = "Not published yet when this run ended. Readers see it once the job build has run."


class DateRange(dg.Config):
    """Days to download, or to compute even if nothing has outdated them, as YYYY-MM-DD."""

    start: str | None = None
    end: str | None = None

    def days(self) -> tuple[dt.date | None, dt.date | None]:
        with suppress(ValueError):
            start, end = (dt.date.fromisoformat(text) if text else None for text in (self.start, self.end))
            if not (start and end and start > end):
                return start, end
        raise UsageError(f"start and end must be dates as YYYY-MM-DD, the earlier first; the config has {self}")

    def spans(self) -> list[Span]:
        start, end = self.days()
        return [Span(start or ALL_TIME.first_day, end or ALL_TIME.last_day)] if start or end else []


def steps_of_run(context: dg.AssetExecutionContext) -> set[str]:
    return set(context.run.step_keys_to_execute or (node.name for node in context.job_def.nodes))


def note_if_unpublished(context: dg.AssetExecutionContext) -> dict[str, str]:
    """Metadata for an asset whose run ends without publishing. It is logged too."""
    if PUBLISHED.to_python_identifier() in steps_of_run(context):
        return {}
    context.log.warning(_NOT_PUBLISHED)
    return {"published": _NOT_PUBLISHED}


def asset_key(table: sa.Table) -> dg.AssetKey:
    return dg.AssetKey(table.fullname.split("."))


def described(table: sa.Table) -> dict[str, Any]:
    """What Dagster is told of any table or view."""
    columns = [
        dg.TableColumn(column.name, str(column.type).lower(), f"{column.comment} Unit: {column.info['unit']}.")
        for column in table.columns
    ]
    return {
        "key": asset_key(table),
        "group_name": table.info["subject"],
        "kinds": {"duckdb", "view"} if table.info.get("is_view") else {"duckdb"},
        "metadata": {"dagster/column_schema": dg.TableSchema(columns), "dagster/table_name": table.fullname},
    }


def extent(connection: DuckDBPyConnection, table: sa.Table) -> dict[str, Any]:
    query = sa.select(sa.select(sa.func.count()).select_from(table).scalar_subquery())
    if table.info["dated_by"]:  # min and max would scan all of a table that has just been written to
        day = table.c[table.info["dated_by"]]
        query = query.add_columns(
            *(sa.select(day).order_by(end).limit(1).scalar_subquery() for end in (day, day.desc()))
        )
    [(count, *ends)] = connection.execute(to_sql(query)).fetchall()
    return {"dagster/row_count": count} | (
        {"first_date": str(ends[0]), "last_date": str(ends[1])} if any(ends) else {}
    )


def check_results(connection: DuckDBPyConnection, table: sa.Table) -> list[dg.AssetCheckResult]:
    results = connection.execute(
        "select check_name, passed, is_blocking, failure_count, reason from meta.checks where table_name = ?",
        [table.fullname],
    )
    return [
        dg.AssetCheckResult(
            check_name=name,
            passed=passed,
            severity=dg.AssetCheckSeverity.ERROR if is_blocking else dg.AssetCheckSeverity.WARN,
            metadata={"offending_rows": count} | ({"first": reason} if reason else {}),
        )
        for name, passed, is_blocking, count, reason in results.fetchall()
    ]


def _in_words(spans: list[Span]) -> str:
    words = ", ".join(f"{first_day} to {last_day}" for first_day, last_day in spans) or "nothing"
    return words.replace(str(ALL_TIME.first_day), "the start").replace(str(ALL_TIME.last_day), "the end")


def sql_asset(
    table: sa.Table, inputs: Mapping[sa.Table, DaysAffected], *, sound_despite: Collection[sa.Table] = ()
) -> dg.AssetsDefinition:
    """A table that sql/<subject>/<name>.sql computes. Its opening comment is the description."""
    name = query_of(table)
    settings = ["floater_pairs"] if "$other_issuers" in sql_text(name) else []

    def compute(batch: Batch) -> Columns:
        rows = batch.query(name, other_issuers=batch.settings.other_issuers() if settings else None)
        if "partial_gap" in rows.column_names:
            partial = to_frame(rows.filter(rows["partial_gap"].is_valid()))
            batch.gap(partial[table.info["dated_by"]], partial.subject, partial.partial_gap)
            return rows.drop_columns(["partial_gap", "subject"])
        return to_arrow(batch.without_gaps(to_frame(rows))) if "gap" in rows.column_names else rows

    compute.__doc__ = header_of(name)[1]
    is_whole = not table.info["dated_by"] or "$first_day" not in sql_text(name)
    return table_asset(
        table, inputs, settings=settings, all_days_at_once=is_whole, sound_despite=sound_despite
    )(compute)


def current_versions_asset(table: sa.Table) -> dg.AssetsDefinition:
    """For a table that `models.raw.current_versions` declares."""
    versions = table.metadata.tables[f"raw.{table.name}"]

    def current(batch: Batch) -> Columns:
        """The best version of each observation: a revision, else the latest file's."""
        known = sa.text(f"{versions.fullname}_as_of('infinity')")
        return batch.select(sa.select(sa.text("*")).select_from(known), sa.column("date"))

    return table_asset(table, {versions: SAME_DAY})(current)


def table_asset(
    table: sa.Table,
    inputs: Mapping[sa.Table, DaysAffected],
    *,
    settings: Sequence[str] = (),
    all_days_at_once: bool = False,
    until: dt.date = ALL_TIME.last_day,
    sound_despite: Collection[sa.Table] = (),
) -> Callable[[Callable[[Batch], Columns]], dg.AssetsDefinition]:
    """`inputs` names every table that the function reads, with the days that a change in it affects.

    The function returns the rows of its batch's days; with `all_days_at_once`, it is given all time.
    A table that reads nothing after some day names that day in `until`, and later changes leave it alone.
    A table with a caveat column gets the caveats of all its inputs but those in `sound_despite`.
    """

    def declare(compute: Callable[[Batch], Columns]) -> dg.AssetsDefinition:
        doubted = [source for source in inputs if "caveat" in source.c and source not in sound_despite]

        @wraps(compute)
        def publishable(batch: Batch) -> Columns:
            return with_doubts(batch, table, compute(batch), doubted)

        RECIPES[table] = Recipe(table, publishable, inputs, settings, all_days_at_once, until)
        key = asset_key(table)

        @dg.asset(  # type: ignore[untyped-decorator]
            **described(table),
            deps=[asset_key(source) for source in inputs],
            description=f"{inspect.getdoc(compute)}\n\n{table.comment}",
            check_specs=[
                dg.AssetCheckSpec(check.name, asset=key, description=check.description)
                for check in checks_of(table)
            ],
        )
        def build(
            context: dg.AssetExecutionContext, config: DateRange, warehouse: dg.ResourceParam[Warehouse]
        ) -> dg.MaterializeResult:  # type: ignore[type-arg]
            with warehouse.recording_failure(), explaining_failure(warehouse, table):
                spans = build_table(RECIPES[table], warehouse, config.spans())
                is_told = spans or warehouse.command == "dagster"  # a command lists only what it computed
                facts = extent(warehouse.connection, table) if is_told else {}
            facts = warehouse.built[table.fullname] = facts | {"computed": _in_words(spans)}
            warehouse.progress("Computing tables", len(warehouse.built), len(RECIPES))
            results = check_results(warehouse.connection, table)
            return dg.MaterializeResult(metadata=facts | note_if_unpublished(context), check_results=results)

        return build

    return declare
