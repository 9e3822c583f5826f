"""Crashes, full disks, readers, rivals and failed checks."""

import json
import resource
import signal
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from dagster_project.engine.recipe import RECIPES
from dagster_project.feeds.file_reader import READER_VERSION
from dagster_project.progress import silent
from dagster_project.store import home as homes
from dagster_project.store.home import Home
from models import richness
from tests.support.warehouses import TSYDB, Published, assert_same_tables

DYING = Path(__file__).parents[1] / "support" / "dying.py"
CORRECTION = "date,rate_index,tenor,rate_pct\n2024-04-02,sofr,11Y,{}\n"


@pytest.fixture
def correction(small, write):
    """A file that changes the curve and richness of one day."""
    rate = small.value(
        "select avg(rate_pct) + 0.03 from swap_rates where date = '2024-04-02' and rate_index = 'sofr' and tenor in ('10Y', '12Y')"
    )
    return write("swaps.csv", CORRECTION.format(rate))


def kept_in(warehouse):
    return [Published(folder) for folder in warehouse.home.glob("kept/*")]


def has_correction(warehouse):
    return bool(warehouse.rows("from swap_rates where tenor = '11Y'"))


@pytest.mark.slow
def test_killed_at_each_step_the_file_is_old_or_new_and_the_next_run_finishes(loaded, small, correction):
    old = loaded.file.read_bytes()
    for step in [
        "dagster_project.store.archive.stored_files:Archive.add:1",
        "dagster_project.store.working.writing:append:1",
        "dagster_project.store.working.writing:replace:9",
        "shutil:copyfile:1",
        "dagster_project.store.publishing.published_file:swap_in:1",
    ]:
        run = subprocess.run(
            [sys.executable, DYING, f"{step}:SIGKILL", "load", correction, "--home", loaded.home],
            capture_output=True,
        )
        assert run.returncode == -signal.SIGKILL, run.stderr
        assert has_correction(loaded) if "swap_in" in step else loaded.file.read_bytes() == old
    with (loaded.home / "archive" / "log.jsonl").open("a") as log:
        log.write('{"event": "lo')  # and once more in the middle of a line
    loaded.run("withdraw", correction)
    assert_same_tables(loaded, small)
    assert not list(loaded.home.rglob("*.part"))


@pytest.mark.slow
@pytest.mark.parametrize("sent", ["SIGINT", "LOST_SIGINT"])
def test_ctrl_c_is_told_in_words_and_recorded(loaded, correction, sent):
    step = f"dagster_project.store.working.writing:replace:9:{sent}"
    command = [sys.executable, DYING, step, "load", correction, "--home", loaded.home]
    run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, run.stderr.splitlines()[-1]) == (130, "Interrupted.")
    assert "Traceback" not in run.stderr
    assert not has_correction(loaded)
    loaded.run("run", "--offline")
    assert has_correction(loaded)
    assert loaded.rows("select status, reason from meta.runs order by run_id")[-2:] == [
        ("failed", "the run was interrupted"),
        ("published", None),
    ]


@pytest.mark.slow
def test_out_of_disk_keeps_the_old_file_and_the_next_run_finishes(loaded, correction):
    old = loaded.file.read_bytes()

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(old) // 2,) * 2)

    run = subprocess.run(
        [*TSYDB, "load", correction, "--home", loaded.home],
        capture_output=True,
        text=True,
        preexec_fn=small_disk,
    )
    assert (run.returncode, "Traceback" in run.stderr, "File too large" in run.stderr) == (1, False, True), (
        run.stderr
    )
    assert loaded.file.read_bytes() == old
    loaded.run("run", "--offline")
    assert has_correction(loaded)


@pytest.mark.slow
@pytest.mark.parametrize("read_only", [True, False])
def test_a_client_holding_the_file_never_blocks_a_run(loaded, correction, read_only):
    loaded = loaded.only("swap_rates")
    script = f"""
import duckdb, sys
held = duckdb.connect(sys.argv[1], read_only={read_only})
if not {read_only}:
    held.execute("delete from cds_spreads")  # leaves a .wal that must not be replayed onto the new file
    held.execute("create view mine as select 7")
print(flush=True)
input()
print(held.sql("select count(*) from swap_rates where tenor = '11Y'").fetchone()[0], flush=True)
import os; os._exit(0)
"""
    with subprocess.Popen(
        [sys.executable, "-c", script, loaded.file], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as client:
        client.stdout.readline()
        loaded.run("load", correction)
        assert has_correction(loaded)
        assert client.communicate("\n")[0].strip() == "0"
    assert loaded.value("select count(*) from cds_spreads") > 0
    assert [kept.value("from mine") for kept in kept_in(loaded)] == ([] if read_only else [7])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statement", "query"),
    [
        ("create view mine as select 7", "from mine"),
        ("create schema desk; create table desk.prices as select 7", "from desk.prices"),
        ("create macro mine() as 7", "select mine()"),
        ("alter table cds_spreads add mine integer default 7", "select max(mine) from cds_spreads"),
    ],
)
def test_what_a_user_added_to_the_published_file_is_kept_and_told(loaded, statement, query):
    loaded = loaded.only("series")
    with duckdb.connect(loaded.file) as client:
        client.execute(statement)
    warned = loaded.run("run", "--offline").err
    [kept] = kept_in(loaded)
    assert kept.value(query) == 7
    assert str(kept.file) in warned
    assert str(kept.file) in loaded.run("status").out


def test_a_file_that_was_only_restored_is_not_kept(loaded):
    loaded = loaded.only("series")
    loaded.file.touch()
    assert "Published" in loaded.run("run", "--offline").out
    assert not kept_in(loaded)


@pytest.mark.slow
def test_a_second_run_says_who_holds_the_lock_or_waits(loaded, correction, monkeypatch):
    with Home(loaded.home).locked("rebuild", 0, silent):
        waiting = subprocess.Popen(
            [*TSYDB, "load", correction, "--home", loaded.home], stderr=subprocess.PIPE, text=True
        )
        assert "Waiting for tsydb rebuild, process" in waiting.stderr.readline()
        monkeypatch.setenv("TSYDB_LOCK_WAIT_SECONDS", "0")
        assert "locked by tsydb rebuild, process" in loaded.run("load", correction, expect=1).err
    waiting.communicate()
    assert waiting.returncode == 0
    assert has_correction(loaded)


def test_a_failed_blocking_check_leaves_the_published_file(loaded, correction, monkeypatch):
    loaded = loaded.only("richness")
    old, recipe = loaded.file.read_bytes(), RECIPES[richness.richness]
    honest = recipe.compute
    monkeypatch.setitem(
        recipe.__dict__,
        "compute",
        lambda batch: honest(batch).to_pandas().assign(richness_bp=lambda rows: -rows.richness_bp),
    )
    assert "check premium_and_richness_agree of richness failed" in loaded.run("load", correction, expect=1).err
    assert "premium_and_richness_agree" in loaded.run("run", "--offline", expect=1).err
    assert "premium_and_richness_agree" in loaded.run("status").out
    assert loaded.file.read_bytes() == old


def test_a_damaged_archive_is_told_and_mended_by_loading_again(loaded, small, small_files):
    loaded = loaded.only("cds_spreads")
    sha256 = loaded.value("select sha256 from meta.loads where feed = 'cds'")
    stored = loaded.home / "archive" / sha256[:2] / sha256
    assert stored.read_bytes() == (small_files / "cds" / "cds.csv").read_bytes()
    stored.write_text("rot")
    assert "cds.csv" in loaded.run("rebuild", expect=1).err
    assert_same_tables(loaded, small)
    loaded.run("load", small_files / "cds")
    assert_same_tables(loaded, small)


@pytest.mark.parametrize("reader_version", [READER_VERSION, READER_VERSION + 1])
def test_a_log_that_lost_files_is_refused_even_at_an_upgrade(loaded, monkeypatch, reader_version):
    monkeypatch.setattr("dagster_project.store.working.ddl.READER_VERSION", reader_version)
    log, old = loaded.home / "archive" / "log.jsonl", loaded.file.read_bytes()
    log.write_text("".join(log.read_text().splitlines(keepends=True)[:-1]))
    assert "lacks files that the warehouse has" in loaded.run("run", "--offline", expect=1).err
    assert loaded.file.read_bytes() == old


@pytest.mark.parametrize(
    "command", [["rebuild"], ["run"], ["status"], ["sql", "select 1"], ["demo"], ["serve"]]
)
def test_a_newer_home_is_refused_untouched(loaded, command):
    (loaded.home / "format.json").write_text('{"format_version": 99}')

    def listing():
        return {path: path.stat().st_mtime_ns for path in loaded.home.rglob("*")}

    before = listing()
    assert "format 99, from a newer tsydb" in loaded.run(*command, expect=1).err
    assert listing() == before


def test_migrations_run_once_in_order_and_resume_after_a_failure(loaded, monkeypatch):
    loaded = loaded.only("swap_rates")
    done = []

    def fails_once(home):
        done.append(3)
        if done.count(3) == 1:
            raise OSError("disk full")

    (loaded.home / "format.json").write_text('{"format_version": 1}')
    monkeypatch.setattr(homes, "MIGRATIONS", [lambda home: done.append(2), fails_once])
    loaded.run("run", "--offline", expect=1)
    loaded.run("run", "--offline")
    assert done == [2, 3, 3]
    assert json.loads((loaded.home / "format.json").read_text())["format_version"] == 3
