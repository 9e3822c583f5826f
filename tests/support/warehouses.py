"""Builds and queries warehouses as a user would."""

import contextlib
import io
import shutil
import sys
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from unittest import mock

import duckdb
import pandas as pd

from dagster_project.cli import main
from dagster_project.engine.recipe import RECIPES
from dagster_project.engine.table_assets import asset_key
from dagster_project.store.working import ddl
from models.dictionary import public_tables
from tests.support.few_steps import FewSteps, selected_keys

TSYDB = [sys.executable, "-m", "dagster_project.cli"]


@dataclass
class Outcome:
    code: int
    out: str
    err: str


def tsydb(*arguments, expect=0):
    """Runs the command line in this process."""
    out, err, code = io.StringIO(), io.StringIO(), 0
    command = mock.patch.object(sys, "argv", ["tsydb", *map(str, arguments)])
    with command, contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main()
        except SystemExit as stop:
            code = stop.code or 0
    assert code == expect, out.getvalue() + err.getvalue()
    return Outcome(code, out.getvalue(), err.getvalue())


def without_comments():
    """They are half the cost of a new working database."""
    return mock.patch("dagster_project.store.working.ddl._definitions", _views_and_macros)


@cache
def _views_and_macros():
    return ";\n".join(ddl.views_and_macros())


@contextlib.contextmanager
def building_only(tables):
    built = {
        table: recipe for table, recipe in RECIPES.items() if asset_key(table) in selected_keys("build", tables)
    }
    with (
        mock.patch("dagster_project.runner._job", partial(FewSteps, tables=tables)),
        mock.patch("dagster_project.assets.meta.RECIPES", built),
        without_comments(),
    ):
        yield


@dataclass
class Published:
    home: Path
    tables: tuple[str, ...] = ()

    def only(self, *tables):
        """The same home, in which a run builds just these tables and their inputs. That is far quicker.

        A name after a minus sign is left empty, even if it is an input.
        """
        return Published(self.home, tables)

    @property
    def file(self):
        return self.home / "treasury.duckdb"

    def run(self, *arguments, expect=0):
        with building_only(self.tables) if self.tables else contextlib.nullcontext():
            return tsydb(*arguments, "--home", self.home, expect=expect)

    def frame(self, query, *parameters):
        with duckdb.connect(self.file, read_only=True) as connection:
            return connection.execute(query, parameters).df()

    def rows(self, query, *parameters):
        with duckdb.connect(self.file, read_only=True) as connection:
            return connection.execute(query, parameters).fetchall()

    def value(self, query, *parameters):
        [(value,)] = self.rows(query, *parameters)
        return value

    def reasons(self, table):
        return " | ".join(
            row[0] for row in self.rows("select distinct reason from meta.gaps where table_name = ?", table)
        )


def assert_same_tables(one, other):
    """To the last bit, in everything but the record of which file came when."""
    names = [table.fullname for table in public_tables() if table.schema is None] + ["meta.gaps", "meta.checks"]
    if one.tables:
        names = [name for name in one.tables if name[0] != "-"]
    with duckdb.connect(one.file, read_only=True) as left, duckdb.connect(other.file, read_only=True) as right:
        for name in names:
            rows = (connection.sql(f"from {name} order by all").df() for connection in (left, right))
            pd.testing.assert_frame_equal(*rows, check_exact=True, obj=name)


def assert_same_as_rebuilt(warehouse):
    rebuilt = Published(shutil.copytree(warehouse.home, warehouse.home.with_name("rebuilt")), warehouse.tables)
    rebuilt.run("rebuild")
    assert_same_tables(warehouse, rebuilt)
    assert warehouse.rows("from meta.gaps order by all") == rebuilt.rows("from meta.gaps order by all")
    shutil.rmtree(rebuilt.home)
