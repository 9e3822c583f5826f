"""A real Dask scheduler and two worker processes on 127.0.0.1."""

import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest
from distributed import LocalCluster
from distributed.diagnostics.plugin import SchedulerPlugin

from tests.support.warehouses import assert_same_tables


@contextmanager
def worker(address, name, *more):
    options = [
        "--host",
        "127.0.0.1",
        "--nthreads",
        "1",
        "--no-nanny",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--name",
        name,
        *more,
    ]
    process = subprocess.Popen(
        [sys.executable, "-m", "distributed.cli.dask_worker", address, *options], stderr=subprocess.DEVNULL
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def scheduler(monkeypatch):
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        monkeypatch.setenv("TSYDB_DASK_SCHEDULER", cluster.scheduler_address)
        monkeypatch.setattr("dagster_project.engine.builder.PRICES_A_CHUNK", 3000)
        yield cluster.scheduler


class Killer(SchedulerPlugin):
    """Counts each worker's finished chunks, and kills one worker as it is handed its fourth."""

    def __init__(self, scheduler, victim):
        self.scheduler, self.victim, self.finished = scheduler, victim, {"doomed": 0, "spared": 0}

    def transition(self, key, start, finish, *args, **kwargs):
        if finish == "memory":
            self.finished[self.scheduler.workers[kwargs["worker"]].name] += 1
        elif (
            finish == "processing"
            and self.scheduler.tasks[key].processing_on.name == "doomed"
            and self.finished["doomed"] >= 3
        ):
            self.victim.kill()


def test_a_cluster_gives_identical_tables_though_a_worker_is_killed_midway(
    scheduler, small, small_files, empty
):
    with ExitStack() as workers:
        doomed, _ = (workers.enter_context(worker(scheduler.address, name)) for name in ("doomed", "spared"))
        deadline = time.monotonic() + 60
        while len(scheduler.workers) < 2 and time.monotonic() < deadline:
            time.sleep(0.1)
        scheduler.add_plugin(killer := Killer(scheduler, doomed))
        empty.run("load", small_files)
        assert doomed.poll() is not None
    assert killer.finished["spared"] > killer.finished["doomed"] >= 3
    assert_same_tables(empty, small)


def test_a_worker_with_other_code_is_refused(scheduler, small_files, empty, monkeypatch):
    monkeypatch.setattr("dagster_project.engine.cluster.method_version", lambda: "another")
    with worker(scheduler.address, "old"):
        assert "another version of tsydb" in empty.run("load", small_files, expect=1).err
    assert not empty.file.exists()


def test_a_missing_cluster_is_named_and_the_files_are_kept(scheduler, small, small_files, empty, monkeypatch):
    empty = empty.only("bond_analytics")
    monkeypatch.setattr("dagster_project.engine.cluster._WAIT_SECONDS", 1)
    assert "has no workers" in empty.run("load", small_files, expect=1).err
    monkeypatch.setenv("TSYDB_DASK_SCHEDULER", "tcp://127.0.0.1:9")
    assert "no Dask scheduler answers at tcp://127.0.0.1:9" in empty.run("run", "--offline", expect=1).err
    monkeypatch.delenv("TSYDB_DASK_SCHEDULER")
    empty.run("run", "--offline")
    assert_same_tables(empty, small)
