"""Builds and queries warehouses as a user would."""

import contextlib
import io
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import duckdb
import pandas as pd

from dagster_project.cli import main
from models.dictionary import public_tables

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


@dataclass
class Published:
    home: Path

    @property
    def file(self):
        return self.home / "treasury.duckdb"

    def run(self, *arguments, expect=0):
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
    for name in names:
        left, right = (warehouse.frame(f"from {name} order by all") for warehouse in (one, other))
        pd.testing.assert_frame_equal(left, right, check_exact=True, obj=name)


def assert_same_as_rebuilt(warehouse):
    rebuilt = Published(shutil.copytree(warehouse.home, warehouse.home.with_name("rebuilt")))
    rebuilt.run("rebuild")
    assert_same_tables(warehouse, rebuilt)
    shutil.rmtree(rebuilt.home)
