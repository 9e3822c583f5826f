"""What the warehouse knows when a user's file arrives, to complete that file and to check it against."""

from collections.abc import Collection
from functools import cached_property

import pandas as pd
from duckdb import DuckDBPyConnection

from dagster_project import queries
from dagster_project.errors import RefusedError
from dagster_project.feeds.file_reader import Reading
from dagster_project.store.working.writing import to_arrow

_COMPARED = {name.rpartition("/")[2]: name for name in queries.names_in("store/against")}
_FEWEST_DISAGREEMENTS, _MOST_DISAGREEING = 3, 1 / 3


def may_displace(reading: Reading) -> bool:
    """Whether it has rows that would take the place of public ones."""
    return any(
        table.name == "par_yields" or (table.name in _COMPARED and (columns["precedence"] > 1).any())
        for table, columns in reading.rows.items()
    )


class KnownData:
    def __init__(self, connection: DuckDBPyConnection, held: Collection[int]) -> None:
        """`held` are the loads that count."""
        self._connection, self._held = connection, list(held)

    @cached_property
    def _terms(self) -> pd.DataFrame:
        return queries.run(self._connection, "store/known_terms", held=self._held).df()

    def terms(self) -> pd.DataFrame:
        return self._terms

    def refuse_if_it_disagrees(self, reading: Reading) -> None:
        for table, columns in reading.rows.items():
            if table.name not in _COMPARED or not len(columns["row_number"]):
                continue
            self._connection.register("given", to_arrow(columns))
            try:
                pairs = queries.run(self._connection, _COMPARED[table.name], held=self._held).df()
            finally:
                self._connection.unregister("given")
            odd = pairs[pairs.disagrees.fillna(False).astype(bool)].sort_values(["date", "subject"])
            if len(odd) >= _FEWEST_DISAGREEMENTS and len(odd) > _MOST_DISAGREEING * len(pairs):
                first, distance = odd.iloc[0], (odd.given - odd.known).abs().median()
                raise RefusedError(
                    f"it disagrees with {queries.header_of(_COMPARED[table.name])[1]} in {len(odd):,} of "
                    f"{len(pairs):,} rows, by a median of {distance:.4g}: "
                    f"it has {first.given:.6g} for {first.subject} on {first.date:%Y-%m-%d}, "
                    f"against {first.known:.6g}. "
                    "Check its date, units and conventions, or give --trust to take it as it is"
                )
