"""Bond-days and Svensson fits. Each side's bonds and curves are built before the clock starts."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import QuantLib as ql

import pricing
from benchmarks.comparison import Agreement, Comparison, timed
from dagster_project.engine.batch import Batch
from dagster_project.inputs.bond_terms import cash_flows

_DAY_COUNT = ql.ActualActual(ql.ActualActual.Bond)
STREET = (_DAY_COUNT, ql.Compounded, ql.Semiannual)


def quantlib_date(day: Any) -> Any:
    return ql.Date.from_date(pd.Timestamp(day).date())


def quantlib_curves(curves: pricing.Curves) -> dict[Any, Any]:
    """The same natural spline, through the same nodes."""
    built = {}
    for day, nodes in pd.DataFrame(curves.nodes()).groupby("date"):
        dates = [quantlib_date(day) + round(365 * years) for years in nodes.years]
        factors = np.exp(-nodes.zero_rate_pct * nodes.years / 100).tolist()
        built[day] = ql.NaturalLogCubicDiscountCurve(dates, factors, ql.Actual365Fixed())
        built[day].enableExtrapolation()
    return built


def _bond(terms: Any, payment: int) -> Any:
    maturity = quantlib_date(terms.maturity_date)
    start = maturity - ql.Period("31Y") if pd.isna(terms.dated_date) else quantlib_date(terms.dated_date)
    if terms.security_type == "bill":
        start = maturity - ql.Period("18M")
    rule = (ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, ql.Date.isEndOfMonth(maturity))
    schedule = ql.Schedule(start, maturity, ql.Period("6M"), ql.NullCalendar(), *rule)
    calendar = ql.UnitedStates(ql.UnitedStates.FederalReserve)
    return ql.FixedRateBond(
        0, 100, schedule, [terms.coupon_pct / 100], _DAY_COUNT, payment, paymentCalendar=calendar
    )


def quantlib_bonds(rows: pd.DataFrame, payment: int) -> dict[Any, Any]:
    return {terms.cusip: _bond(terms, payment) for terms in rows.drop_duplicates("cusip").itertuples()}


def clean(price: Any) -> Any:
    return ql.BondPrice(price, ql.BondPrice.Clean)


def bond_days(batch: Batch) -> Comparison:
    curves = batch.curves("riskfree")
    rows = batch.read("bonds/priced_bonds", types=["bill", "note", "bond"], months_left=1)
    rows = rows[curves.covers(rows.date, rows.remaining_years)]
    flows, dates, prices = cash_flows(rows), rows.date.to_numpy("datetime64[D]"), rows.clean_price.to_numpy()

    def ours() -> Any:
        rate, fair = pricing.yield_from_price(flows, prices), pricing.fair_price(flows, curves, dates)
        risk, richness = pricing.risk_from_yield(flows, rate), pricing.yield_from_price(flows, fair) - rate
        return 100 * rate, fair, 100 * richness, risk.modified_duration, risk.convexity

    # A street yield counts to the day a payment is due, and a fair price to the day it is made.
    due, paid, their_curves = (
        quantlib_bonds(rows, ql.Unadjusted),
        quantlib_bonds(rows, ql.Following),
        quantlib_curves(curves),
    )
    settlements = {day: quantlib_date(day) for day in rows.settlement_date.unique()}
    inputs = [
        (
            due[row.cusip],
            paid[row.cusip],
            their_curves[row.date],
            settlements[row.settlement_date],
            row.clean_price,
        )
        for row in rows.itertuples()
    ]

    def theirs() -> Any:
        functions, results = ql.BondFunctions, []
        for bond, paying, curve, day, price in inputs:
            rate = functions.bondYield(bond, clean(price), *STREET, day)
            fair = functions.cleanPrice(paying, curve, day)
            richness = functions.bondYield(bond, clean(fair), *STREET, day) - rate
            duration = functions.duration(bond, rate, *STREET, ql.Duration.Modified, day)
            results.append(
                (1e4 * rate, fair, 1e4 * richness, duration, functions.convexity(bond, rate, *STREET, day))
            )
        return results

    (our_values, our_seconds), (their_values, their_seconds) = timed(ours, 4), timed(theirs)
    gaps = np.abs(np.transpose(our_values) - np.array(their_values))
    # With one payment left our yield is simple and theirs compounds, so only the price compares.
    compounding = gaps[flows.payment_count > 1].max(axis=0)
    agreements = [
        Agreement("yield, bp", compounding[0], 1e-4),
        Agreement("fair price", gaps[:, 1].max(), 1e-4),
        Agreement("richness, bp", compounding[2], 1e-3),
        Agreement("duration", compounding[3], 1e-6),
        Agreement("convexity", compounding[4], 1e-4),
    ]
    return Comparison("bond-day", len(rows), our_seconds, their_seconds, agreements)


def _their_svensson(rows: pd.DataFrame, weights: Any) -> tuple[Any, float]:
    """Fitted clean prices, and the time of the fit alone."""
    today = ql.Settings.instance().evaluationDate = quantlib_date(rows.settlement_date.iloc[0])
    bonds = list(quantlib_bonds(rows, ql.Following).values())
    helpers = [
        ql.BondHelper(ql.makeQuoteHandle(price), bond)
        for price, bond in zip(rows.clean_price, bonds, strict=True)
    ]
    method = ql.SvenssonFitting(ql.Array((weights / np.linalg.norm(weights)).tolist()))
    curve = ql.FittedBondDiscountCurve(today, helpers, ql.Actual365Fixed(), method)
    _, seconds = timed(lambda: curve.discount(1.0))
    return np.array([ql.BondFunctions.cleanPrice(bond, curve, today) for bond in bonds]), seconds


def svensson_fits(batch: Batch, day_count: int = 4) -> Comparison:
    bonds = batch.read("bonds/coupon_bonds", fitted_only=True)
    days = bonds.date.unique()
    our_seconds, their_seconds, excesses = 0.0, 0.0, []
    for day in days[np.linspace(0, len(days) - 1, day_count).astype(int)]:
        rows = bonds[bonds.date == day]
        flows, prices = cash_flows(rows), rows.clean_price.to_numpy()
        weights = 1 / pricing.risk_from_yield(flows, rows.yield_pct).dv01
        fits, seconds = timed(partial(pricing.fit_svensson, flows, day, prices), 4)
        their_prices, more_seconds = _their_svensson(rows, weights)
        ours, theirs = (
            np.sqrt(np.mean(((fitted - prices) * weights) ** 2))
            for fitted in (pricing.fair_price(flows, fits.curves(), day), their_prices)
        )
        our_seconds, their_seconds = our_seconds + seconds, their_seconds + more_seconds
        excesses.append(ours - theirs)
    # Ours gives up a little fit for a first decay parameter that holds still from day to day.
    agreement = Agreement("our RMS error less theirs, bp", max(excesses), 0.15)
    return Comparison("Svensson fit", day_count, our_seconds, their_seconds, [agreement])
