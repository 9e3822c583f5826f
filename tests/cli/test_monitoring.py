"""Nothing fails silently."""

import datetime as dt
import os
import shutil
import subprocess
import sys

import dagster as dg
import pytest

from dagster_project import clock
from dagster_project.cli.run_history import prune_runs
from dagster_project.definitions import defs
from dagster_project.outputs.health import SOURCES


def test_the_check_fails_on_a_stale_feed_in_use_and_plain_status_does_not(loaded, write, monkeypatch):
    monkeypatch.setattr(clock, "today", lambda: dt.date(2024, 4, 7))  # a Sunday
    loaded.run("status", "--check")
    monkeypatch.setattr(clock, "today", lambda: dt.date(2024, 6, 1))
    loaded.run("status")
    assert "prices is stale" in loaded.run("status", "--check", expect=1).err
    write("loaded/tsydb.toml", f"retired_feeds = {[source.name for source in SOURCES if source.name != 'cds']}")
    assert loaded.run("status", "--check", expect=1).err == "Error: cds is stale\n"


def test_the_check_fails_until_a_run_ends_well(quotes_only, write):
    assert "nothing is published" in quotes_only.run("status", "--check", expect=1).err
    quotes_only.run("load", write("junk.txt", "nothing"), expect=1)
    assert "the last run failed" in quotes_only.run("status", "--check", expect=1).err
    quotes_only.run("run", "--offline")
    quotes_only.run("status", "--check")


def test_the_check_fails_unless_the_disk_has_room_for_a_copy_and_250_mb(quotes_only, monkeypatch):
    quotes_only.run("run", "--offline")
    usage, size = shutil.disk_usage(quotes_only.home), quotes_only.file.stat().st_size
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage._replace(free=2 * size + 250_000_000))
    assert "room" not in quotes_only.run("status", "--check").out
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage._replace(free=size + 249_999_999))
    assert "the next publish needs" in quotes_only.run("status", "--check", expect=1).err
    assert "Too little room" in quotes_only.run("status").out


@pytest.mark.parametrize("fault", ["recovery = 40", "[feeds", 'schedule = "unclosed'])
def test_broken_settings_reach_the_webhook_and_the_status(loaded, replica, write, fault):
    write("loaded/tsydb.toml", f'webhook_url = "{replica.url}/webhook/x"\n{fault}\n')
    loaded.run("run", "--offline", expect=2)
    loaded.run("serve", expect=2)
    assert ["tsydb.toml" in message["text"] for message in replica.posted] == [True, True]
    assert "tsydb.toml" in loaded.run("status").out


def test_broken_settings_do_not_stop_the_schedule_from_starting_a_run_that_fails(write, tmp_path, monkeypatch):
    write("tsydb.toml", "[feeds")
    monkeypatch.setenv("TSYDB_HOME", str(tmp_path))
    context = dg.build_schedule_context(
        scheduled_execution_time=dt.datetime(2024, 3, 28, tzinfo=clock.NEW_YORK)
    )
    assert isinstance(defs.resolve_schedule_def("market_mornings")(context), dg.RunRequest)


@pytest.mark.parametrize(
    ("given", "meant"), [("TSYDB_RECOVERY", "TSYDB_RECOVERY_PCT"), ("TSYDB_FEEDS_ERIS", "TSYDB_FEEDS__ERIS")]
)
def test_an_unknown_variable_gets_a_warning(empty, monkeypatch, given, meant):
    assert "Warning" not in empty.run("status").err
    monkeypatch.setenv(given, "1")
    assert f"{given} is no setting, and has no effect. Did you mean {meant}?" in empty.run("status").err


@pytest.mark.slow
def test_the_schedule_of_the_settings_file_holds_in_any_deployment(write, tmp_path):
    write("tsydb.toml", 'schedule = "0 19 * * *"')
    script = "from dagster_project.definitions import defs; print(defs.schedules[0].cron_schedule)"
    environment = os.environ | {"TSYDB_HOME": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", script], env=environment, text=True) == "0 19 * * *\n"


def test_dagsters_history_keeps_the_newest_runs_and_nothing_of_the_others(write):
    @dg.asset(check_specs=[dg.AssetCheckSpec("sound", asset="table")])
    def table():
        return dg.MaterializeResult(check_results=[dg.AssetCheckResult(passed=True)])

    folder = write("dagster/dagster.yaml", "telemetry: {enabled: false}").parent
    with dg.DagsterInstance.from_config(str(folder)) as instance:
        oldest, *newest = (dg.materialize([table], instance=instance).run_id for _ in range(3))
    prune_runs(folder, 2)
    with dg.DagsterInstance.from_config(str(folder)) as instance:
        assert {run.run_id for run in instance.get_runs()} == set(newest)
        assert (
            len(instance.event_log_storage.get_asset_check_execution_history(*table.check_keys, limit=9)) == 2
        )
    assert list(folder.rglob(f"{oldest}*")) == []
