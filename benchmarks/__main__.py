"""python -m benchmarks FOLDER"""

import datetime as dt
import os
import platform
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Annotated

import numpy as np
import QuantLib as ql
import typer
from scipy.stats import sem

from benchmarks import bonds, curves, portfolios, runs, tips_and_futures
from benchmarks.comparison import Comparison
from dagster_project.engine.batch import Batch
from dagster_project.settings import Settings
from dagster_project.store.connections import open_published
from dagster_project.store.home import Home
from dagster_project.store.working.change_log import ALL_TIME

_WORKS = (
    bonds.bond_days,
    curves.sofr_bootstraps,
    curves.cds_bootstraps,
    bonds.svensson_fits,
    tips_and_futures.tips_days,
    tips_and_futures.futures_basis,
    portfolios.positions,
)
_SIMULATED_FROM = {"short": dt.date(2020, 7, 1), "long": dt.date(1981, 4, 1)}


def compare(home: Path, works: Sequence[Callable[[Batch], Comparison]] = _WORKS) -> list[Comparison]:
    with open_published(Home(home)) as connection:
        batch = Batch(lambda read: read.run(connection, ALL_TIME), Settings(), ALL_TIME)
        return [work(batch) for work in works]


def _show(comparison: Comparison) -> None:
    work, count, ours, theirs, agreements = comparison
    each = f"{1e6 * ours / count:,.2f} us against {1e6 * theirs / count:,.0f} us"
    print(f"{work} ({count:,}): {each}, {theirs / ours:,.0f} times faster")
    for agreement in agreements:
        verdict = "within" if agreement.holds else "BEYOND"
        print(f"  {agreement.measure}: {agreement.difference:.1e}, {verdict} {agreement.tolerance:.0e}")


def _show_run(name: str, run: runs.Run, unit_seconds: float, unit: str) -> None:
    print(f"{name}: {run.seconds:.1f} s, {run.seconds / unit_seconds:.2f} of {unit}; peak {run.peak_gb:.2f} GB")


def _size(home: Path) -> str:
    return f"{Home(home).published.stat().st_size / 1e6:,.0f} MB"


def _day_by_day(days_by_home: dict[Path, list[Path]]) -> None:
    """The homes take turns, so that a slow spell of the machine falls on all of them."""
    timed = defaultdict(list)
    for days in zip(*days_by_home.values(), strict=True):
        for home, day in zip(days_by_home, days, strict=True):
            timed[home].append(runs.tsydb(home, "load", day))
    besides = []
    for home, days_runs in timed.items():
        copy = np.array([run.copy_seconds for run in days_runs])
        besides.append([run.seconds for run in days_runs] - copy)
        print(
            f"a day of every feed on {_size(home)}: {copy.mean():.1f} s to "
            f"copy the file, and {besides[-1].mean():.2f} s besides"
        )
    growth = besides[-1] - besides[0]
    print(f"the longer history adds {growth.mean():.2f} s besides the copy, standard error {sem(growth):.2f} s")


def _at_scale(folder: Path, full: runs.Run, workers: int) -> None:
    days, loads = {}, {}
    for name, first_day in _SIMULATED_FROM.items():
        with ProcessPoolExecutor(1) as apart:
            count, (history, *days[folder / name]) = apart.submit(
                runs.simulate, first_day, folder / f"{name}-files"
            ).result()
        loads[name] = runs.tsydb(folder / name, "load", history)
        _show_run(f"{count:,} simulated security-days", loads[name], full.seconds, "the full load")
    _day_by_day(days)
    if workers:
        with runs.local_cluster(workers) as address:
            spread = runs.tsydb(folder / "dask-home", "load", history, TSYDB_DASK_SCHEDULER=address)
        _show_run(f"the long load with {workers} Dask workers", spread, loads["long"].seconds, "that without")


def _compare_apart(home: Path, works: Sequence[Callable[[Batch], Comparison]]) -> list[Comparison]:
    """A child's peak memory counts its parent's, so the large work stays out of this process."""
    with ProcessPoolExecutor(1) as apart:
        return apart.submit(compare, home, works).result()


def _commands(home: Path, market: Path, rounds: int) -> tuple[runs.Run, float]:
    """Each round has its own QuantLib loop, since a shared machine's speed drifts. Returns both medians."""
    timed, loops = defaultdict(list), []
    for _ in range(rounds):
        shutil.rmtree(home, ignore_errors=True)
        timed["full load"].append(runs.tsydb(home, "load", market))
        size = _size(home)
        loops.append(_compare_apart(home, [bonds.bond_days])[0].their_seconds)
        timed["one more day"].append(runs.one_more_day(home, market))
        timed["a run with nothing to do"].append(runs.tsydb(home, "run", "--offline"))
    print(f"QuantLib's loop over the bond-days: {np.median(loops):.1f} s; published file: {size}")
    for name, own in timed.items():
        seconds, _, peak_gb = np.transpose(own)
        shares = seconds / loops
        print(
            f"{name}: {np.median(seconds):.1f} s, {np.median(shares):.2f} of the loop "
            f"({shares.min():.2f} to {shares.max():.2f}); peak {peak_gb.max():.2f} GB"
        )
    return runs.Run(*np.median(timed["full load"], axis=0)), float(np.median(loops))


def main(
    market: Annotated[
        Path, typer.Argument(exists=True, help="FedInvest prices, auctions, SOFR swaps and CDS.")
    ],
    scale: Annotated[bool, typer.Option(help="Also load 5.5 million simulated security-days.")] = False,
    workers: Annotated[int, typer.Option(help="With --scale, load them again on this many Dask workers.")] = 0,
    rounds: Annotated[int, typer.Option(min=1, help="How often the commands and QuantLib take turns.")] = 3,
) -> None:
    """Measures tsydb beside QuantLib. Exits with 1 if their answers differ."""
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, QuantLib {ql.__version__}")
    with tempfile.TemporaryDirectory() as name:
        folder, home = Path(name), Path(name, "home")
        print(f"compiling the kernels: {runs.compile_seconds(folder):.1f} s")
        runs.tsydb(folder / "warm-up", "load", folder / "month")
        full, loop = _commands(home, market, rounds)
        comparisons = _compare_apart(home, _WORKS)
        for comparison in comparisons:
            _show(comparison)
        cold = runs.tsydb(folder / "demo", "demo", NUMBA_CACHE_DIR=str(folder / "no-kernels"))
        _show_run("the demo, compiling included", cold, loop, "the loop")
        seconds, slowest = max((seconds, name) for name, seconds in runs.example_seconds(home).items())
        print(f"slowest query, {slowest}: {1e3 * seconds:.0f} ms")
        if scale:
            _at_scale(folder, full, workers)
    if not all(agreement.holds for comparison in comparisons for agreement in comparison.agreements):
        raise typer.Exit(1)


if __name__ == "__main__":
    typer.run(main)
