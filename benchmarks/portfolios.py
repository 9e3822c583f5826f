"""Positions with their yield, duration and key rates. QuantLib reprices each once on every bumped curve."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import QuantLib as ql

import pricing
from benchmarks.bonds import STREET, clean, quantlib_bonds, quantlib_curves, quantlib_date
from benchmarks.comparison import Agreement, Comparison, timed
from dagster_project.engine.batch import Batch
from dagster_project.inputs.bond_terms import cash_flows

KEY_DAYS = (182, 730, 1825, 3650, 7300, 10950)
CONTINUOUS = (ql.Actual365Fixed(), ql.Continuous, ql.Annual)
_BUMP = 1e-7


def bumped(curve: Any, shifts: Iterable[float]) -> Any:
    """Zero rates move linearly between the keys, and as at the last key beyond it."""
    dates = [curve.referenceDate() + days for days in KEY_DAYS]
    quotes = [ql.makeQuoteHandle(float(shift)) for shift in shifts]
    moved = ql.SpreadedLinearZeroInterpolatedTermStructure(ql.YieldTermStructureHandle(curve), quotes, dates)
    moved.enableExtrapolation()
    return moved


def positions(batch: Batch, count: int = 10_000) -> Comparison:
    curves = batch.curves("treasury_spline")
    rows = batch.read("bonds/priced_bonds", types=["note", "bond"], months_left=7)
    day = curves.dates[-1]
    rows = rows[rows.date == day].sample(count, replace=True, random_state=0)
    flows, prices = cash_flows(rows), rows.clean_price.to_numpy()

    def ours() -> Any:
        duration = pricing.risk_from_yield(flows, pricing.yield_from_price(flows, prices)).modified_duration
        keys = pricing.market_key_rate_durations(flows, curves, day, prices, np.divide(KEY_DAYS, 365))
        return np.column_stack([duration, keys])

    due, paid = quantlib_bonds(rows, ql.Unadjusted), quantlib_bonds(rows, ql.Following)
    curve, settles = quantlib_curves(curves)[rows.date.iloc[0]], quantlib_date(rows.settlement_date.iloc[0])
    moved = [bumped(curve, _BUMP * key) for key in np.eye(len(KEY_DAYS))]
    inputs = [(due[row.cusip], paid[row.cusip], row.clean_price) for row in rows.itertuples()]

    def theirs() -> Any:
        functions, results = ql.BondFunctions, []
        for bond, paying, price in inputs:
            rate = functions.bondYield(bond, clean(price), *STREET, settles)
            spread = functions.zSpread(paying, clean(price), curve, *CONTINUOUS, settles, 1e-14)
            after = [functions.cleanPrice(paying, own, spread, *CONTINUOUS, settles) for own in moved]
            scale = _BUMP * (price + paying.accruedAmount(settles))
            duration = functions.duration(bond, rate, *STREET, ql.Duration.Modified, settles)
            results.append([duration, *((price - own) / scale for own in after)])
        return results

    (our_values, our_seconds), (their_values, their_seconds) = timed(ours, 4), timed(theirs)
    gaps = np.abs(our_values - np.array(their_values))
    agreements = [
        Agreement("duration", gaps[:, 0].max(), 1e-6),
        Agreement("key-rate duration", gaps[:, 1:].max(), 1e-4),
    ]
    return Comparison("position with key rates", count, our_seconds, their_seconds, agreements)
