"""Compiles the largest kernels into the cache, so that a first run can have that done beside its other work."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import pricing
from pricing._jit import cache_folder, core_count


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """In another process, if the cache is empty. Nothing waits for it."""
    if core_count() < 2 or any(Path(cache_folder()).rglob("svensson.*.nbi")):
        yield
        return
    code = "import sys; sys.path.insert(0, sys.argv[1]); import pricing.warm_up as own; own._compile_kernels()"
    command = [sys.executable, "-P", "-c", code, str(Path(__file__).parents[1])]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


def _compile_kernels() -> None:
    day, years = np.datetime64("2024-01-02"), np.arange(1, 11)
    pricing.bootstrap_par_curves(day, years, 4.0)
    curves = pricing.bootstrap_swap_curves(day, years, 4.0)
    credit, _ = pricing.bootstrap_credit_curves(day, years, 20.0, curves)
    flows = pricing.cash_flows(4.0, day + 360 * years, day)
    prices = pricing.fair_price(flows, curves, day)
    pricing.credit_adjusted_fair_price(flows, curves, credit, day)
    pricing.curve_spreads(flows, curves, day, prices)
    pricing.fit_spline_curves(flows, day, prices)
    pricing.fit_svensson(flows, day, prices)
