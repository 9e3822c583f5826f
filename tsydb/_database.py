"""A warehouse, and the questions that it answers."""

import datetime as dt
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from dagster_project.errors import TsydbError
from dagster_project.outputs.examples import example, example_named, why_empty
from dagster_project.outputs.guarded_queries import run_all_but_last
from dagster_project.outputs.names import find_cusip, held_days, unpriced
from dagster_project.outputs.user_queries import check_parameters, explained
from dagster_project.queries import run
from dagster_project.store.connections import OUTDATED, is_outdated
from dagster_project.store.home import Home
from dagster_project.store.own_packages import refuse_if_hidden
from tsydb._reading import Day, as_date, curve_day, opened, read_curve
from tsydb._security import Security

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

    import pricing
    from dagster_project.portfolio.valuing import Holdings
    from dagster_project.portfolio.whole import Portfolio


def _holding(connection: duckdb.DuckDBPyConnection, name: str, day: dt.date | None) -> str:
    """An index's name, or else the CUSIP that the name stands for."""
    if is_outdated(connection):
        raise TsydbError(OUTDATED)
    index = re.sub(r"(?<=\d)[ -]?(yr|years?)$", "y", name.strip().lower())
    is_index = connection.execute("from return_indexes where index_name = ? limit 1", [index]).fetchall()
    return index if is_index else find_cusip(connection, name, day)


@dataclass(frozen=True, repr=False)
class Database:
    """Made by `connect`. It holds no connection, so each call sees the latest publish."""

    _home: Home

    def __repr__(self) -> str:
        return f"<tsydb.Database {self._home.path}{' (SIMULATED DATA)' * self._home.is_simulated}>"

    def sql(
        self, query: str, parameters: Mapping[str, object] | Sequence[object] | None = None
    ) -> "pd.DataFrame":
        """The result of a query, or of an example by its name.

        Give a list for its `?` marks, or a dictionary for its `$names`.
        """
        with opened(self._home) as connection:
            try:
                if name := example_named(query):
                    if parameters and not isinstance(parameters, Mapping):
                        raise TsydbError("give an example's parameters as a dictionary")
                    query, parameters = example(connection, name, dict(parameters or {}))  # type: ignore[arg-type]
                if isinstance(parameters, Mapping):
                    check_parameters(connection, query, parameters)
                last = run_all_but_last(connection, self._home, query, parameters)
                rows = connection.execute(last, parameters).df()
            except duckdb.Error as error:
                raise TsydbError(explained(connection, query, str(error))) from error
            if name and isinstance(parameters, Mapping):
                notes = ["No rows.", *why_empty(connection, name, parameters)] if rows.empty else []
                if notes := notes or unpriced(connection, parameters):
                    warnings.warn(" ".join(notes), stacklevel=2)
        return rows

    def security(self, name: str, date: Day | None = None) -> Security:
        """A security on a date, or else on its last priced day.

        `name` is a CUSIP, an ISIN, a benchmark such as "10y" or "old 10y", or terms such as "4 3/8 5/34".
        """
        day = as_date(date)
        with opened(self._home) as connection:
            cusip = find_cusip(connection, name, day)
            [facts] = run(connection, "names/security", cusip=cusip, date=day).to_arrow_table().to_pylist()
            if facts["date"] is None:
                raise TsydbError(f"{cusip} has no price to take a date from; give one")
            shown = run(connection, "show/day", cusip=cusip, date=facts["date"]).to_arrow_table()
        own = [row for row in shown.to_pylist() if row["date"] == facts["date"]]
        return Security(
            **facts, _home=self._home, _measures=own[0] if own else dict.fromkeys(shown.column_names)
        )

    def history(
        self, name: str | Sequence[str], start: Day | None = None, end: Day | None = None
    ) -> "pd.DataFrame":
        """The rows of `security_days` for one name or several, with the column `name`.

        A benchmark has, on each day, the issue that held the title then.
        """
        with opened(self._home) as connection:
            held = held_days(connection, [name] if isinstance(name, str) else name)
            parameters = {"start": as_date(start), "end": as_date(end), **held}
            for note in unpriced(connection, parameters):
                warnings.warn(note, stacklevel=2)
            return run(connection, "names/history", **parameters).df()

    def period_return(self, name: str, start: Day, end: Day) -> "pd.Series[Any]":
        """The total return of an index or a security between two closes, with its caveat or its reason.

        "10y" is the index that rolls the 10-year note.
        """
        with opened(self._home) as connection:
            values = [_holding(connection, name, as_date(start)), as_date(start), as_date(end)]
            return connection.execute("from period_return(?, ?, ?)", values).df().iloc[0].rename(name)

    def yearly_returns(self, name: str) -> "pd.DataFrame":
        """As `period_return`, for each calendar year."""
        with opened(self._home) as connection:
            return connection.execute("from yearly_returns(?)", [_holding(connection, name, None)]).df()

    def plot_history(
        self,
        name: str | Sequence[str],
        start: Day | None = None,
        end: Day | None = None,
        column: str = "yield_pct",
    ) -> "Figure":
        """A chart of one column of `history`, which a notebook shows."""
        from tsydb._charts import lines

        rows = self.history(name, start, end)
        if column not in rows:
            raise TsydbError(f"security_days has no column {column!r}; it has {', '.join(rows.columns[:-1])}")
        if column == "yield_pct":
            rows[column] = rows.yield_pct.fillna(rows.real_yield_pct)
        return lines(rows, "date", column, "name", self._title(column))

    def plot_curve(
        self, name: str | Sequence[str], date: Day | None = None, column: str = "zero_rate_pct"
    ) -> "Figure":
        """A chart of one column of `discount_curves`, on a date or else on each curve's last day."""
        from tsydb._charts import lines

        names = [name] if isinstance(name, str) else name
        with opened(self._home) as connection:
            wanted = [f"{own}, {curve_day(connection, own, as_date(date))}" for own in names]
            query = "select *, curve || ', ' || date as name from discount_curves where list_contains(?, name)"
            rows = connection.execute(f"{query} order by name, tenor_years", [wanted]).df()
        if column not in rows:
            raise TsydbError(f"discount_curves has no column {column!r}; it has {', '.join(rows.columns[:-1])}")
        return lines(rows, "tenor_years", column, "name", self._title(column))

    def portfolio(
        self, holdings: "Holdings", date: Day | None = None, *, face_unit: str | None = None, **options: Any
    ) -> "Portfolio":
        """Values a file, a data frame, or a dictionary of names and face amounts. Nothing is stored.

        `face_unit` is dollars, thousands or millions. `options` are columns, ignore, date_order and decimal.
        """
        refuse_if_hidden("pricing")
        from dagster_project.portfolio.valuing import value_holdings

        return value_holdings(partial(opened, self._home), holdings, as_date(date), face_unit, **options)

    def _title(self, column: str) -> str:
        return column + " (SIMULATED DATA)" * self._home.is_simulated

    def curve(self, name: str, date: Day | None = None) -> "pricing.Curves":
        """One curve on a date, or else on its last day, which is then its `dates[0]`."""
        return read_curve(self._home, name, as_date(date))


def connect(home: str | Path | None = None) -> Database:
    """The warehouse in that folder, else in TSYDB_HOME, else in ~/.tsydb. It is only ever read."""
    found = Home.find(Path(home) if home else None)
    with opened(found):
        return Database(found)
