"""Whole commands, each in a process of its own."""

import datetime as dt
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.arrivals import split_by_day
from benchmarks.command import COPY_LABEL
from benchmarks.comparison import timed
from dagster_project.outputs.examples import example, example_names
from dagster_project.simulation.market_files import write_market
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market
from dagster_project.store.connections import open_published
from dagster_project.store.home import Home

_DAYS_A_MONTH = 21


class Run(NamedTuple):
    seconds: float
    copy_seconds: float
    peak_gb: float


def tsydb(home: Path, *arguments: str | Path, **variables: str) -> Run:
    command = [sys.executable, "-m", "benchmarks.command", *arguments, "--home", home]
    # A user's webhook, mirror or cluster has no part in a benchmark.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("TSYDB_")}
    log, started = home.with_suffix(".log"), time.perf_counter()
    with log.open("w") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output, env=environment | variables)
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    if status:
        raise SystemExit(f"tsydb {arguments[0]} failed:\n{log.read_text()}")
    copy_seconds = float([*log.read_text().partition(COPY_LABEL)[2].split(), "0"][0])
    return Run(seconds, copy_seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6))


def one_more_day(home: Path, files: Path) -> Run:
    last = max(files.rglob("securityprice_*"), key=lambda path: path.name)
    tsydb(home, "withdraw", last)
    return tsydb(home, "load", last)


def compile_seconds(folder: Path) -> float:
    """A small load with an empty kernel cache, less the same load after it."""
    write_market(Market(Planted(first_day=dt.date(2024, 12, 2))), folder / "month")
    cold, warm = (
        tsydb(folder / name, "load", folder / "month", NUMBA_CACHE_DIR=str(folder / "kernels")).seconds
        for name in ("cold", "warm")
    )
    return cold - warm


def example_seconds(home: Path) -> dict[str, float]:
    with open_published(Home(home)) as connection:

        def answer(name: str) -> object:
            return connection.execute(*example(connection, name, {})).fetchall()

        return {name: timed(partial(answer, name), 3)[1] for name in example_names()}


def simulate(first_day: dt.date, folder: Path) -> tuple[int, list[Path]]:
    """The history's security-days, and folders of that history and of each day of one more month."""
    market = Market(Planted(first_day=first_day))
    write_market(market, folder / "whole")
    parts = split_by_day(folder / "whole", folder / "by-day", _DAYS_A_MONTH)
    return int((market.prices.date <= parts[0].name).sum()), parts


@contextmanager
def local_cluster(workers: int) -> Iterator[str]:
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=workers, threads_per_worker=1, **local) as cluster:
        yield cluster.scheduler_address
