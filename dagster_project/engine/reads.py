"""A query over a range of days, as a value, so that one process can run it for another."""

import datetime as dt
from typing import Any, NamedTuple, Self

import pyarrow as pa
import sqlalchemy as sa
from duckdb import DuckDBPyConnection

from dagster_project import queries
from dagster_project.store.working.change_log import Span


def in_batch(day: sa.ColumnElement[Any]) -> sa.ColumnElement[bool]:
    return day.between(sa.literal_column("$first_day"), sa.literal_column("$last_day"))


class Read(NamedTuple):
    text: str
    days_before: int
    parameters: tuple[tuple[str, Any], ...]
    span: Span | None = None  # where it is not the batch's

    @classmethod
    def of(cls, text: str, days_before: int, **parameters: Any) -> Self:
        frozen = (
            (name, tuple(value) if isinstance(value, list) else value) for name, value in parameters.items()
        )
        return cls(text, days_before, tuple(frozen))

    def run(self, connection: DuckDBPyConnection, span: Span) -> pa.Table:
        given = {name: list(value) if isinstance(value, tuple) else value for name, value in self.parameters}
        first_day, last_day = self.span or span
        first_day -= dt.timedelta(self.days_before)
        return queries.run_text(
            connection, self.text, first_day=first_day, last_day=last_day, **given
        ).to_arrow_table()
