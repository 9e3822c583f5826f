"""The schedule, the sensor, and both under the real daemon."""

import datetime as dt
import os
import socket
import subprocess
import time

import dagster as dg
import httpx
import pytest

from dagster_project import automation, clock
from dagster_project.definitions import defs
from tests.support.replica import Reply
from tests.support.warehouses import TSYDB


@pytest.mark.parametrize(("day", "runs"), [(28, True), (29, False)])
def test_the_schedule_skips_good_friday(day, runs):
    schedule = defs.resolve_schedule_def("market_mornings")
    context = dg.build_schedule_context(
        scheduled_execution_time=dt.datetime(2024, 3, day, 8, 15, tzinfo=clock.NEW_YORK)
    )
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("15 8 * * 1-5", "America/New_York")
    assert isinstance(schedule(context), dg.RunRequest) == runs


def test_the_sensor_waits_until_a_file_holds_still_and_fires_once(write, tmp_path, monkeypatch):
    monkeypatch.setenv("TSYDB_HOME", str(tmp_path))
    context = dg.build_sensor_context()

    def fires():
        return any(isinstance(result, dg.RunRequest) for result in automation.inbox_arrivals(context))

    file = write("inbox/cds.csv", "date,tenor")
    assert [fires(), fires()] == [False, False]
    file.write_text("date,tenor,spread_bp\n")
    os.utime(file, (time.time() - 60,) * 2)
    assert [fires(), fires(), fires()] == [False, True, False]


def test_one_asset_can_be_materialised_alone_but_is_not_published_alone(loaded, monkeypatch):
    monkeypatch.setenv("TSYDB_HOME", str(loaded.home))
    (loaded.home / "tsydb.toml").write_text("recovery_pct = 25\n")
    job, before = defs.resolve_implicit_global_asset_job_def(), loaded.file.read_bytes()
    result = job.execute_in_process(asset_selection=[dg.AssetKey("credit_curves")])
    [facts] = [event.metadata for event in result.asset_materializations_for_node("credit_curves")]
    assert (facts["dagster/row_count"].value, facts["last_date"].value) == (14 * 35, "2024-04-05")
    assert all(check.passed for check in result.get_asset_check_evaluations())

    assert not job.execute_in_process(asset_selection=[dg.AssetKey("published")], raise_on_error=False).success
    assert loaded.file.read_bytes() == before
    assert "out of date: richness" in loaded.run("status").out


def wait_for(condition, what, log):
    deadline = time.monotonic() + 300
    while not (result := condition()):
        assert time.monotonic() < deadline, f"no {what}: {log.read_text()}"
        time.sleep(0.5)
    return result


@pytest.mark.xdist_group("daemon")
def test_the_real_daemon_publishes_on_a_tick_and_on_a_dropped_file(empty, replica, browser, write, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    switches = "".join(
        f"{feed} = false\n"
        for feed in ("auctions", "prices", "lending", "dtcc", "fred", "debt", "fed_holdings")
    )
    options = f'schedule = "* * * * *"\nskip_closed_days = false\ninbox_settle_seconds = 1\nwebhook_url = "{replica.url}/webhook/x"\n'
    write("home/tsydb.toml", f"{options}[feeds]\n{switches}")
    write("home/inbox/cds.csv", "date,tenor,spread_bp\n2024-04-01,5Y,40\n")
    replica.faults["rates/all"] = [lambda reply: Reply(status=410)] * 100
    log, url = tmp_path / "serve.log", f"http://127.0.0.1:{port}"

    def ask(query):
        [answer] = httpx.post(f"{url}/graphql", json={"query": query}, timeout=60).json()["data"].values()
        return answer

    def runs():
        found = ask("{runsOrError {... on Runs {results {jobName status}}}}")["results"]
        return {(run["jobName"], run["status"]) for run in found}

    with log.open("w") as output:
        server = subprocess.Popen(
            [*TSYDB, "serve", "--home", empty.home, "--port", str(port)], stdout=output, stderr=output
        )
    try:
        wait_for(lambda: f"at {url}. Stop with Ctrl-C." in log.read_text(), "server", log)
        # Dagster's own announcement would come before the port is open.
        assert log.read_text().count(url) == 1
        # One tick is enough, and more would queue up faster than they run.
        wait_for(lambda: "daily" in dict(runs()), "tick", log)
        nodes = ask("{repositoriesOrError {... on RepositoryConnection {nodes {schedules {id}}}}}")["nodes"]
        stop = f'mutation {{stopRunningSchedule(id: "{nodes[0]["schedules"][0]["id"]}") {{__typename}}}}'
        assert ask(stop) == {"__typename": "ScheduleStateResult"}
        wait_for(lambda: {("daily", "FAILURE"), ("inbox_files", "SUCCESS")} <= runs(), "runs", log)
        assert empty.value("select max(date) from par_yields") == dt.date(2024, 4, 5)
        assert empty.value("select spread_bp from cds_spreads") == 40
        assert "feed repo failed" in wait_for(lambda: replica.posted, "webhook call", log)[0]["text"]

        # While a run is under way, the page shows its checks as pending.
        wait_for(lambda: {status for _, status in runs()} <= {"SUCCESS", "FAILURE"}, "last run", log)
        browser.set_default_timeout(120_000)
        browser.goto(f"{url}/assets/par_yields")
        browser.get_by_text("Constant-maturity yield, on a semiannual basis").wait_for()
        browser.goto(f"{url}/assets/repo_rates?view=checks")
        browser.get_by_text("answered 410").first.wait_for()
    finally:
        server.terminate()
        assert server.wait(60) == 0
    with pytest.raises(httpx.ConnectError):
        httpx.get(url)
