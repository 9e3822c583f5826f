"""A warehouse, and the four questions that it answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from dagster_project.errors import TsydbError
from dagster_project.outputs.guarded_queries import run_all_but_last
from dagster_project.outputs.names import benchmark_named, find_cusip, holders_query
from dagster_project.outputs.user_queries import check_parameters, explained
from dagster_project.queries import run
from dagster_project.store.home import Home
from tsydb._reading import Day, as_date, opened, read_curve
from tsydb._security import Security

if TYPE_CHECKING:
    import pandas as pd

    import pricing


@dataclass(frozen=True, repr=False)
class Database:
    """Made by `connect`. It holds no connection, so each call sees the latest publish."""

    _home: Home

    def __repr__(self) -> str:
        return f"<tsydb.Database {self._home.path}{' (SIMULATED DATA)' * self._home.is_simulated}>"

    def sql(
        self, query: str, parameters: Mapping[str, object] | Sequence[object] | None = None
    ) -> "pd.DataFrame":
        """A query's result. Give a list for its `?` marks, or a dictionary for its `$names`."""
        with opened(self._home) as connection:
            try:
                if isinstance(parameters, Mapping):
                    check_parameters(connection, query, parameters)
                last = run_all_but_last(connection, self._home, query, parameters)
                return connection.execute(last, parameters).df()
            except duckdb.Error as error:
                raise TsydbError(explained(connection, query, str(error))) from error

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
        return Security(**facts, _home=self._home)

    def history(self, name: str) -> "pd.DataFrame":
        """Its rows of `security_days`. For a benchmark, those of whichever issue held the title each day."""
        with opened(self._home) as connection:
            if benchmark := benchmark_named(name):
                query = f"from security_days semi join ({holders_query()}) using (date, cusip) order by date"
                if len(rows := connection.execute(query, benchmark._asdict()).df()):
                    return rows
            cusip = find_cusip(connection, name, None)
            return connection.execute("from security_days where cusip = ? order by date", [cusip]).df()

    def curve(self, name: str, date: Day | None = None) -> "pricing.Curves":
        """One curve on a date, or else on its last day, which is then its `dates[0]`."""
        return read_curve(self._home, name, as_date(date))


def connect(home: str | Path | None = None) -> Database:
    """The warehouse in that folder, else in TSYDB_HOME, else in ~/.tsydb. It is only ever read."""
    found = Home.find(Path(home) if home else None)
    with opened(found):
        return Database(found)
