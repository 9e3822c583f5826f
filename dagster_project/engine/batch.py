"""What an asset's function is given: a range of days, a way to read, and a place to say what is missing."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
import pyarrow as pa
import sqlalchemy as sa

import pricing
from dagster_project.engine.reads import Read, in_batch
from dagster_project.queries import sql_text
from dagster_project.settings import Settings
from dagster_project.store.working.change_log import Span
from dagster_project.store.working.ddl import to_sql
from dagster_project.store.working.writing import Columns
from models.curves import NODES
from models.vocabulary import key_names


def to_frame(table: pa.Table) -> pd.DataFrame:
    frame: pd.DataFrame = table.to_pandas(date_as_object=False)
    return frame


class Computed(NamedTuple):
    rows: Columns
    gaps: pd.DataFrame


@dataclass
class Batch:
    fetch: Callable[[Read], pa.Table]
    settings: Settings
    span: Span
    gaps: list[pd.DataFrame] = field(default_factory=list)

    def compute(self, function: Callable[[Self], Columns]) -> Computed:
        with pricing.market_closed_on(self.settings.market_closures):  # on any thread or Dask worker
            rows = function(self)
        return Computed(
            rows, pd.concat(self.gaps).drop_duplicates() if self.gaps else pd.DataFrame({"date": []})
        )

    def during(self, span: Span) -> "Batch":
        """A batch that reads other days. Its gaps are not recorded."""
        return Batch(lambda read: self.fetch(read._replace(span=span)), self.settings, span)

    def query(self, name: str, *, days_before: int = 0, **parameters: Any) -> pa.Table:
        """The result of a file in sql/, which gets the batch's $first_day and $last_day."""
        return self.fetch(Read.of(sql_text(name), days_before, **parameters))

    def read(self, name: str, *, days_before: int = 0, **parameters: Any) -> pd.DataFrame:
        return to_frame(self.query(name, days_before=days_before, **parameters))

    def select(self, query: sa.Select[Any], day: sa.ColumnElement[Any], days_before: int = 0) -> pa.Table:
        """The rows of a query whose `day` is one of the batch's."""
        return self.fetch(Read.of(to_sql(query.where(in_batch(day))), days_before))

    def rows(self, table: sa.Table, *conditions: Any, days_before: int = 0) -> pd.DataFrame:
        """A table's rows for the batch's days, in key order."""
        query = table.select().where(*conditions).order_by(*key_names(table))
        return to_frame(self.select(query, table.c[table.info["dated_by"]], days_before))

    def curves(self, name: str) -> pricing.Curves:
        nodes = NODES[name].c["date", "years", "zero_rate_pct", "forward_rate_pct"]
        return pricing.Curves.from_nodes(*self.select(sa.select(*nodes), nodes.date).columns)

    def own(self, frame: pd.DataFrame, dated_by: str = "date") -> pd.DataFrame:
        """The rows of the batch's own days, where earlier ones were read too."""
        return frame[
            frame[dated_by].between(pd.Timestamp(self.span.first_day), pd.Timestamp(self.span.last_day))
        ]

    def gap(self, dates: Any, subject: Any, reason: Any) -> None:
        """Says why something is missing on these days. `subject` and `reason` are one text, or one a day."""
        days = np.array(dates, dtype="datetime64[D]", ndmin=1)
        if len(days):
            texts = (np.broadcast_to(np.array(text, dtype=object), len(days)) for text in (subject, reason))
            self.gaps.append(
                pd.DataFrame(dict(zip(("date", "subject", "reason"), (days, *texts), strict=True)))
            )

    def without_gaps(
        self, rows: pd.DataFrame, subject: str | None = "subject", dated_by: str = "date"
    ) -> pd.DataFrame:
        """The rows whose `gap` column is NULL. For the others it is the reason, and is recorded."""
        missing = rows[rows.gap.notna()]
        self.gap(missing[dated_by], missing[subject] if subject else None, missing.gap)
        return rows[rows.gap.isna()].drop(columns=["gap", "subject"], errors="ignore").reset_index(drop=True)
