import datetime as dt
import gzip
import json
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

from tests.support.warehouses import TSYDB, assert_same_tables, tsydb


def test_bad_files_are_refused_by_name_and_the_rest_load(loaded, small, small_files, write):
    loaded = loaded.only("series", "prices")
    prices = (small_files / "prices" / "securityprice_2024-04-05.csv").read_bytes()
    causes = {
        write("bad/empty.csv", ""): "it is empty",
        write("bad/letter.txt", "Dear all,\nplease find nothing attached.\n"): "not recognised",
        write("bad/cut.json", (small_files / "auctions" / "auctions.json").read_bytes()[:5000]): "cut off",
        write("bad/cut.csv.gz", gzip.compress(prices)[:900]): "cut off",
        write("bad/securityprice_2024-04-08.csv", prices[:-6]): "cut off",
        write("bad/undated.csv", prices): "--date",
    }
    good = write("bad/series.csv", "date,series,value\n2024-01-02,Move,110\n")
    errors = loaded.run("load", good.parent, expect=1).err
    status = loaded.run("status").out
    for path, cause in causes.items():
        [line] = [line for line in errors.splitlines() if line.startswith(f"Error: {path.name} was refused")]
        assert cause in line
        assert path.name in status
    assert loaded.rows("from series where series = 'move'") == [(dt.date(2024, 1, 2), "move", 110)]
    assert loaded.value("select count(*) from prices") == small.value("select count(*) from prices")


def test_a_bad_row_is_rejected_with_its_place_and_exits_0(quotes_only, write):
    outcome = quotes_only.run(
        "load", write("cds.csv", "date,tenor,spread_bp\n2024-01-02,5Y,40\n2024-01-03,5Y,forty\n")
    )
    assert "cds.csv, row 3 was rejected: spread_bp 'forty' is not a number" in outcome.err
    assert quotes_only.value("select count(*) from cds_spreads") == 1


@pytest.mark.slow
def test_the_same_files_from_another_folder_change_nothing(loaded, small, small_files):
    before = loaded.file.read_bytes()
    assert (
        "Nothing changed" in loaded.run("load", small_files / "prices", small_files / "swaps" / "swaps.csv").out
    )
    assert loaded.file.read_bytes() == before
    assert_same_tables(loaded, small)


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["load", "nowhere.csv"], 2, "no such file"),
        (["load", ".", "--date", "tomorrow"], 2, "--date"),
        (["load", ".", "--feed", "stocks"], 2, "--feed"),
        (["sql", "select 1"], 1, "there is no warehouse"),
        (["rebuild"], 1, "there is no archive"),
    ],
)
def test_mistakes_get_words(empty, arguments, code, message):
    assert message in empty.run(*arguments, expect=code).err
    assert not empty.home.exists()


def test_a_wrong_setting_is_named(loaded):
    (loaded.home / "tsydb.toml").write_text("recovery = 40\n")
    assert "recovery: not a known name" in loaded.run("rebuild", expect=2).err


def test_sql_is_read_only_and_explains_errors(small):
    assert "read-only" in small.run("sql", "delete from prices", expect=1).err
    assert "prices" in small.run("sql", "from pricse", expect=1).err


QUERY = "select date '2024-01-02' as day, 1.5 as n, null as nothing, '=1+1' as text"


def test_sql_formats(small):
    assert json.loads(small.run("sql", QUERY, "--format", "json").out) == [
        {"day": "2024-01-02", "n": 1.5, "nothing": None, "text": "=1+1"}
    ]
    assert small.run("sql", QUERY, "--format", "csv").out == "day,n,nothing,text\n2024-01-02,1.5,,'=1+1\n"
    assert small.run("sql", QUERY).out.splitlines()[-1].split() == ["2024-01-02", "1.5", "NULL", "=1+1"]
    assert json.loads(small.run("sql", "select 1 where false", "--format", "json").out) == []


def test_sql_files_keep_text_as_text(small, tmp_path):
    for name in ("it's.xlsx", "it's.parquet"):
        small.run("sql", QUERY, "--output", tmp_path / name)
    cell = openpyxl.load_workbook(tmp_path / "it's.xlsx").active["D2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert pd.read_parquet(tmp_path / "it's.parquet").text.tolist() == ["=1+1"]


def test_help_and_version_need_no_heavy_library():
    assert tsydb("--version").out.startswith("tsydb 0.")
    imports = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "dagster_project.cli", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert not {"dagster", "numba", "pandas", "duckdb"} & {
        line.split("|")[-1].strip() for line in imports.stderr.splitlines()
    }


@pytest.mark.slow
def test_a_large_union_does_not_stall(small):
    """In a process of its own, since a stalled DuckDB cannot be stopped."""
    query = """create temp table numbers as select range as n from range(400000);
    with recursive sevenths as (from numbers where n % 7 = 0 union from sevenths)
    from numbers anti join sevenths using (n)
    union all (from sevenths join numbers using (n) qualify row_number() over (partition by n) = 1)"""
    command = [*TSYDB, "sql", query, "--format", "csv", "--home", small.home]
    assert subprocess.run(command, capture_output=True, check=True, timeout=60).stdout.count(b"\n") == 400_001
