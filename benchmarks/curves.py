"""The SOFR and CDS bootstraps. QuantLib's helpers are built before the clock starts; our dates are not."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import QuantLib as ql

import pricing
from benchmarks.bonds import quantlib_curves, quantlib_date
from benchmarks.comparison import Agreement, Comparison, timed
from dagster_project.engine.batch import Batch
from models import market

_YEARS = [0.5, 1, 2, 5, 10]


def _sound(batch: Batch, table: Any, *conditions: Any) -> pd.DataFrame:
    return batch.rows(table, table.c.set_aside_reason.is_(None), *conditions).sort_values(
        ["date", "tenor_years"]
    )


def sofr_bootstraps(batch: Batch) -> Comparison:
    quotes = _sound(batch, market.swap_rates, market.swap_rates.c.rate_index == "sofr")
    quotes = quotes[(quotes.groupby("date").tenor.transform("size") >= 12) & pricing.SOFR.is_open(quotes.date)]
    ours, our_seconds = timed(
        partial(pricing.bootstrap_swap_curves, quotes.date, quotes.tenor_years, quotes.rate_pct), 4
    )
    their_seconds, gaps = 0.0, []
    for day, own in quotes.groupby("date"):
        today = ql.Settings.instance().evaluationDate = quantlib_date(day)
        index = ql.Sofr()
        helpers = [
            ql.OISRateHelper(2, ql.Period(tenor), rate / 100, index, paymentLag=2, telescopicValueDates=True)
            for tenor, rate in zip(own.tenor, own.rate_pct, strict=True)
        ]
        theirs = ql.PiecewiseNaturalLogCubicDiscount(today, helpers, ql.Actual365Fixed())
        their_seconds += timed(partial(theirs.discount, 0.1))[1]
        years = [time for time in [*_YEARS, 20, 30] if own.tenor_years.min() <= time <= own.tenor_years.max()]
        rates = [100 * theirs.zeroRate(time, ql.Continuous).rate() for time in years]
        gaps.append(100 * np.abs(ours.zero_rate_pct(day, years) - rates).max())
    agreement = Agreement("zero rate, bp", np.max(gaps), 0.01)
    return Comparison("SOFR bootstrap", len(gaps), our_seconds, their_seconds, [agreement])


def cds_bootstraps(batch: Batch) -> Comparison:
    quotes, discount = _sound(batch, market.cds_spreads), batch.curves("riskfree")
    quotes = quotes[quotes.date.isin(discount.dates)]
    quotes = quotes[quotes.groupby("date").tenor.transform("size") >= 6]
    (ours, _), our_seconds = timed(
        partial(pricing.bootstrap_credit_curves, quotes.date, quotes.tenor_years, quotes.spread_bp, discount), 4
    )
    their_seconds, gaps, curves = 0.0, [], quantlib_curves(discount)
    terms = (0, ql.NullCalendar(), ql.Quarterly, ql.Unadjusted, ql.DateGeneration.Forward, ql.Actual360(), 0.4)
    for day, own in quotes.groupby("date"):
        today = ql.Settings.instance().evaluationDate = quantlib_date(day)
        handle = ql.YieldTermStructureHandle(curves[day])
        helpers = [
            ql.SpreadCdsHelper(spread / 1e4, ql.Period(tenor), *terms, handle)
            for tenor, spread in zip(own.tenor, own.spread_bp, strict=True)
        ]
        theirs = ql.PiecewiseFlatHazardRate(today, helpers, ql.Actual365Fixed())
        their_seconds += timed(partial(theirs.survivalProbability, 0.1))[1]
        survival = [theirs.survivalProbability(float(time), True) for time in _YEARS]
        gaps.append(np.abs(ours.survival_probability(day, _YEARS) - survival).max())
    agreement = Agreement("survival probability", np.max(gaps), 1e-4)
    return Comparison("CDS bootstrap", len(gaps), our_seconds, their_seconds, [agreement])
