"""Computes tables from a few rows in memory, without a home, an archive or Dagster's runs."""

from functools import cache, partial

import duckdb
import sqlalchemy as sa
from sqlalchemy.schema import CreateTable

import dagster_project.definitions  # noqa: F401 (it declares the recipes)
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import RECIPES
from dagster_project.settings import Settings
from dagster_project.store import ddl, writing
from dagster_project.store.change_log import ALL_TIME

_EVERY_LOAD_COUNTS = "insert into meta.loads (load_id, loaded_at) select range, '1990-01-01' from range(1000)"


@cache
def _definitions():
    schemas = [f"create schema {name}" for name in {table.schema for table in ddl.tables()} - {None}]
    tables = [ddl.to_sql(CreateTable(table)) for table in ddl.tables()]
    return ";\n".join([*schemas, *tables, *ddl.views_and_macros(), _EVERY_LOAD_COUNTS])


class Tables:
    def __init__(self):
        self.connection = duckdb.connect(config={"threads": 1, "disabled_optimizers": "row_group_pruner"})
        self.connection.execute(_definitions())

    def put(self, table, columns):
        self.connection.execute(ddl.to_sql(sa.delete(table)))
        writing.append(self.connection, table, columns)

    def compute(self, table, span=ALL_TIME, **settings):
        """Fills the table from what its inputs hold now. Returns its gaps."""
        recipe = RECIPES[table]

        def run(read, span):
            recipe.refuse_undeclared(read.text)
            return read.run(self.connection, span)

        batch = Batch(partial(run, span=span), recipe.own_settings(Settings(**settings)), span)
        computed = batch.compute(recipe.compute)
        self.put(table, computed.rows)
        return computed.gaps
