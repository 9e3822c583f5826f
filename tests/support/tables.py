"""Computes tables from a few rows in memory, without a home, an archive or Dagster's runs."""

import io
import textwrap
from contextlib import contextmanager
from functools import cache, partial

import duckdb
import numpy as np
import pandas as pd
import sqlalchemy as sa
from sqlalchemy.schema import CreateTable

import dagster_project.definitions  # noqa: F401 (it declares the recipes)
from dagster_project.engine.batch import Batch, to_frame
from dagster_project.engine.recipe import RECIPES
from dagster_project.settings import Settings
from dagster_project.store.working import ddl, writing
from dagster_project.store.working.change_log import ALL_TIME
from models import market
from models.curves import NODES
from models.vocabulary import key_names

_EVERY_LOAD_COUNTS = "insert into meta.loads (load_id, loaded_at) select range, '1990-01-01' from range(1000)"
_PROVENANCE = {"load_id": 1, "row_number": 1, "precedence": 0}


def as_frame(rows):
    """From CSV text with a header, a list of records, a dictionary of columns or single values, or a frame."""
    if isinstance(rows, str):
        text = io.StringIO(textwrap.dedent(rows).strip())
        return pd.read_csv(text, skipinitialspace=True, dtype={"cusip": str})
    is_one_row = isinstance(rows, dict) and not any(map(np.ndim, rows.values()))
    return pd.DataFrame([rows] if is_one_row else rows)


def assert_rows(found, expected, **tolerance):
    """Row for row, in the columns that `expected` has. A blank or None stands for NULL."""
    expected = as_frame(expected)
    assert len(found) == len(expected), f"{len(found)} rows and not {len(expected)}:\n{found}"
    for name, values in expected.items():
        if pd.api.types.is_datetime64_any_dtype(found[name]):
            values = pd.to_datetime(values)
        if pd.api.types.is_numeric_dtype(found[name]):
            bounds = {"rtol": 0, "atol": 1e-9} | tolerance
            np.testing.assert_allclose(found[name].astype(float), values.astype(float), err_msg=name, **bounds)
        else:
            both = [[None if pd.isna(value) else value for value in column] for column in (found[name], values)]
            assert both[0] == both[1], f"{name}: {both[0]} and not {both[1]}"


class Database:
    """Every table, view and macro, empty but for the calendar."""

    def __init__(self):
        self.connection = duckdb.connect(config={"threads": 1, "disabled_optimizers": "row_group_pruner"})
        schemas = [f"create schema {name}" for name in {table.schema for table in ddl.tables()} - {None}]
        tables = [ddl.to_sql(CreateTable(table)) for table in ddl.tables()]
        self.connection.execute(";\n".join([*schemas, *tables, *ddl.views_and_macros(), _EVERY_LOAD_COUNTS]))
        self.compute(market.calendar)

    def put(self, table, columns):
        self.connection.execute(ddl.to_sql(sa.delete(table)))
        writing.append(self.connection, table, columns)

    def compute(self, table, **settings):
        """Fills the table from what its inputs hold now. Returns its gaps."""
        recipe = RECIPES[table]

        def run(read, span):
            recipe.refuse_undeclared(read.text)
            return read.run(self.connection, span)

        batch = Batch(partial(run, span=ALL_TIME), recipe.own_settings(Settings(**settings)), ALL_TIME)
        computed = batch.compute(recipe.compute)
        self.put(table, computed.rows)
        return computed.gaps


class Tables:
    """A few rows in, and the rows that an asset makes of them out."""

    def __init__(self, database):
        self._database, self._filled, self._gaps = database, {market.calendar}, {}
        self.connection = database.connection
        self.answers = []  # all that the test was given, for `proves` to falsify

    def give(self, table, rows, **same_in_all):
        """Adds rows. Columns that are left out are NULL, and a raw row is of the first load."""
        defaults = _PROVENANCE if table.schema == "raw" else {}
        rows = as_frame(rows).assign(**same_in_all)
        rows = rows.assign(**{name: value for name, value in defaults.items() if name not in rows})
        writing.append(self._database.connection, table, rows)
        self._filled.add(table)

    def give_curve(self, name, dates, zero_rate_pct, slope_pct=0.0, source="given"):
        """A continuously compounded zero rate that is exactly `zero_rate_pct + slope_pct * years`, to 40 years."""
        years = np.array([0.0, 1 / 365, 40.0])
        rates = {
            "zero_rate_pct": zero_rate_pct + slope_pct * years,
            "forward_rate_pct": zero_rate_pct + 2 * slope_pct * years,
        }
        for date in np.atleast_1d(dates):
            self.give(NODES[name], {"years": years, **rates}, date=str(date)[:10], source=source)

    def compute(self, table, **settings):
        """The rows of that table alone, in key order. Inputs that were not given or computed are empty."""
        self._gaps[table] = self._database.compute(table, **settings)
        self._filled.add(table)
        return self.read(table)

    def build(self, table, **settings):
        """As `compute`, after computing the inputs that were not given, and theirs."""
        self._build_inputs(table, settings)
        return self.compute(table, **settings)

    def _build_inputs(self, table, settings):
        for source in RECIPES[table].inputs:
            if source in RECIPES and source not in self._filled:
                self._build_inputs(source, settings)
                self._gaps[source] = self._database.compute(source, **settings)
                self._filled.add(source)

    def read(self, table):
        """The rows of a table or a view, in key order."""
        query = ddl.to_sql(table.select().order_by(*key_names(table)))
        return self._answer(table, to_frame(self._database.connection.execute(query).to_arrow_table()))

    def gaps(self, table):
        """The date, subject and reason of all that the table said is missing."""
        return self._answer(None, self._gaps[table].reindex(columns=["date", "subject", "reason"]))

    def _answer(self, table, rows):
        self.answers.append((table, rows.copy()))
        return rows


_shared_database = cache(Database)


@contextmanager
def empty_tables():
    database = _shared_database()
    database.connection.begin()
    try:
        yield Tables(database)
    finally:
        database.connection.rollback()
