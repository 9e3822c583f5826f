"""Compiles the largest kernels into the cache, so that a first run can have that done beside its other work."""

from pathlib import Path

import numpy as np

import pricing
from pricing._jit import CACHE_FOLDER


def needs_compiling() -> bool:
    return not any(Path(CACHE_FOLDER).rglob("svensson.*.nbi"))


def compile_kernels() -> None:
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
