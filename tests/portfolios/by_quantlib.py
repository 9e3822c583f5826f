"""Reprices a bond on QuantLib's bumped curves, with its spread to the curve kept."""

import numpy as np
import QuantLib as ql

from benchmarks.portfolios import CONTINUOUS, bumped
from tests.bonds.by_hand import discount

_day = ql.DateParser.parseISO


def full_price_after(bond, clean_price, curve, date, settles, shifts_bp):
    days = range(0, 40 * 365, 7)
    dates, factors = [_day(date) + day for day in days], [discount(curve, day / 365) for day in days]
    base = ql.NaturalLogCubicDiscountCurve(dates, factors, ql.Actual365Fixed())
    leg = ql.Leg([ql.SimpleCashFlow(amount, _day(paid)) for paid, amount in bond.payments(settles)])
    terms = (*CONTINUOUS, False, _day(settles), _day(settles))
    spread = ql.CashFlows.zSpread(leg, clean_price + bond.accrued(settles), base, *terms, 1e-14)
    return ql.CashFlows.npv(leg, bumped(base, np.divide(shifts_bp, 1e4)), spread, *terms)


def key_rate_durations(bond, clean_price, *market):
    def after(shifts_bp):
        return full_price_after(bond, clean_price, *market, shifts_bp)

    return np.array([(after(-key) - after(key)) / 2e-4 / after(0 * key) for key in np.eye(6)])
