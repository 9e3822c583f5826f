"""No file stops the others, or its own withdrawal."""

import errno
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from dagster_project.engine.recipe import RECIPES
from dagster_project.feeds import file_reader
from dagster_project.store.intake import fill_raw_tables
from models import market
from tests.support.warehouses import TSYDB

CDS = "date,tenor,spread_bp\n2024-03-0{},5Y,40\n"
DAYS = "select day(date) from cds_spreads order by date"


def test_half_a_character_rejects_its_row_alone(quotes_only, write):
    rows = '[{"date": "2024-03-04", "tenor": "5Y", "spread_bp": 20, "\\udc00": ""}, {"date": "2024-03-04", "tenor": "\\ud83d", "spread_bp": 20}]'
    assert "row 2 was rejected" in quotes_only.run("load", write("cds.json", rows)).err
    assert quotes_only.rows(DAYS) == [(4,)]


class Panic(BaseException):
    """As a library in Rust raises."""


def test_a_file_that_cannot_be_read_or_stored_is_refused_among_good_ones(quotes_only, write, monkeypatch):
    def spoil(content, *arguments, read=file_reader._read_file):
        if b"03-04" in content:
            raise Panic
        reading = read(content, *arguments)
        for columns in reading.rows.values() if b"03-05" in content else ():
            columns["tenor"] = np.array(["\ud83d"], dtype=object)
        return reading

    monkeypatch.setattr(file_reader, "_read_file", spoil)
    errors = quotes_only.run(
        "load", *(write(f"{day}.csv", CDS.format(day)) for day in (1, 4, 5, 6)), expect=1
    ).err
    assert "4.csv was refused: it could not be read" in errors
    assert "5.csv was refused: its rows could not be stored" in errors
    assert quotes_only.rows(DAYS) == [(1,), (6,)]
    quotes_only.run("withdraw", "4.csv", "5.csv")


@pytest.mark.slow
def test_a_file_that_kills_two_runs_is_refused_until_it_is_loaded_again(quotes_only, write):
    file, step = write("cds.csv", CDS.format(1)), f"{fill_raw_tables.__name__}:read_file:1:SIGKILL"
    for _ in range(2):
        dying = [sys.executable, Path(__file__).parents[1] / "support" / "dying.py", step]
        assert (
            subprocess.run([*dying, "load", file, "--home", quotes_only.home], capture_output=True).returncode
            < 0
        )
    assert "the run was killed" in quotes_only.run("status", "--check", expect=1).out
    quotes_only.run("load", write("other.csv", CDS.format(4)))
    assert quotes_only.rows(DAYS) == [(4,)]
    assert "two runs died while reading it" in quotes_only.run("status").out
    quotes_only.run("load", file)
    assert quotes_only.rows(DAYS) == [(1,), (4,)]


def test_what_cannot_be_read_in_the_inbox_is_told_and_skipped(quotes_only, write, monkeypatch):
    def scandir(path, scan=os.scandir):  # permissions would not stop root
        if str(path).endswith("lost+found"):
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return scan(path)

    inbox = write("home/inbox/cds.csv", CDS.format(1)).parent
    (inbox / "lost+found").mkdir()
    (inbox / "loop").symlink_to("loop")
    monkeypatch.setattr(os, "scandir", scandir)
    monkeypatch.setenv("TSYDB_INBOX_SETTLE_SECONDS", "0")
    for told in (quotes_only.run("run", "--offline").err, quotes_only.run("status").out):
        assert "lost+found cannot be read (Permission denied)" in told
        assert "loop cannot be read" in told
    write("home/inbox/demo/.simulated", "")
    write("home/inbox/demo/cds.csv", CDS.format(5))
    write("home/inbox/later.csv", CDS.format(4))
    assert "demo/cds.csv was refused" in quotes_only.run("run", "--offline", expect=1).err
    assert quotes_only.rows(DAYS) == [(1,), (4,)]


@pytest.mark.parametrize("log", ["runs.jsonl", "downloads.jsonl"])
def test_a_damaged_log_in_state_stops_nothing(loaded, write, log):
    loaded = loaded.only("series")
    whole = '{"started_at": "2024-04-01", "finished_at": "2024-04-01", "command": "run", "status": "failed"}'
    keys = ['{"request": "a", "om": "2024-04-01"}', '{"fed": "a"}', "7", whole.replace("status", "statue")]
    write(f"loaded/state/{log}", "\n".join(["\x00rot", *keys, whole.replace("-04-", "-44-"), ""]))
    assert "Last run" not in loaded.run("status").out or log != "runs.jsonl"
    loaded.run("run", "--offline")
    assert "Last run" in loaded.run("status").out


@pytest.mark.slow
def test_printing_works_in_an_ascii_locale(quotes_only, write):
    def tsydb(*arguments):
        plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
        run = subprocess.run(
            [*TSYDB, *arguments, "--home", quotes_only.home], capture_output=True, env=os.environ | plain
        )
        assert b"Traceback" not in run.stderr
        return run.stdout.decode()

    quotes_only.run(
        "load", write("r\xe9sum\xe9.csv", "\u4e00,\u4e8c\n"), write(os.fsdecode(b"\xff.csv"), "x"), expect=1
    )
    assert r"r\xe9sum\xe9.csv" in tsydb("status")
    assert "r\xe9sum\xe9.csv" in tsydb("sql", "from meta.loads", "--format", "csv")


def test_futures_load_into_a_home_without_prices(empty, write):
    empty = empty.only("futures_basis")
    empty.run(
        "load", write("my_futures.csv", "date,contract,delivery_month,price\n2024-04-02,TY,2024-06,110\n")
    )
    assert empty.reasons("futures_basis") == "no basket is priced; load auctions and prices"


def test_a_fault_in_a_tables_code_names_the_table_and_the_way_out(quotes_only, write, monkeypatch):
    def fragile(batch, compute=RECIPES[market.cds_spreads].compute):
        rows = compute(batch)
        return {}["planted"] if 4 in set(rows.date.dt.day) else rows

    monkeypatch.setitem(RECIPES, market.cds_spreads, replace(RECIPES[market.cds_spreads], compute=fragile))
    quotes_only.run("load", write("1.csv", CDS.format(1)))
    unrelated = write("3.csv", "date,series,value\n2024-03-01,x,1\n")
    told = quotes_only.run("load", write("2.csv", CDS.format(4)), unrelated, expect=1).err
    assert "the table cds_spreads could not be computed (KeyError: 'planted')" in told
    assert "in fragile" in (quotes_only.home / "state" / "failure.txt").read_text()
    quotes_only.run(*re.search(r"tsydb (withdraw.*)", told)[1].split())
    assert (quotes_only.rows(DAYS), quotes_only.value("select value from series")) == ([(1,)], 1)
