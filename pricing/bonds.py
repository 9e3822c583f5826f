"""Price, yield and risk of bills, notes and bonds. NaN stands where a row has no answer."""

from typing import NamedTuple

import numpy as np

from pricing._arrays import Flags, Floats, Ints, Values, aligned, as_floats
from pricing._jit import kernel
from pricing.bills import simple_periods, two_period_yield
from pricing.flows import CashFlows


class Risk(NamedTuple):
    modified_duration: Floats
    convexity: Floats
    dv01: Floats


@kernel
def _moments(count: int, first_coupon: float, coupon: float, factor: float) -> tuple[float, float, float]:
    """The payments' value on the first payment date, and its two derivatives by the half-year factor."""
    value, slope, bend = 100.0, 0.0, 0.0
    for _ in range(count - 1):
        value += coupon
        bend = bend * factor + 2.0 * slope
        slope = slope * factor + value
        value *= factor
    return value + first_coupon, slope, bend


@kernel
def _compound_values(count: Ints, periods: Floats, first: Floats, coupon: Floats, rate: Floats) -> Floats:
    """Rows: dirty price, modified duration, convexity."""
    out = np.empty((3, len(rate)))
    for row in range(len(rate)):
        factor, w = 1.0 / (1.0 + rate[row] / 2.0), periods[row]
        value, slope, bend = _moments(count[row], first[row], coupon[row], factor)
        mean = factor * slope / value
        out[0, row] = value * factor**w
        out[1, row] = (w + mean) * factor / 2.0
        out[2, row] = (w * (w + 1.0) + 2.0 * (w + 1.0) * mean + factor**2 * bend / value) * factor**2 / 4.0
    return out


@kernel
def _compound_yields(count: Ints, periods: Floats, first: Floats, coupon: Floats, dirty: Floats) -> Floats:
    """Newton's method on log price, which is convex in the log of the factor and so always converges."""
    rate = np.full(len(dirty), np.nan)
    for row in range(len(dirty)):
        if count[row] < 2 or not dirty[row] > 0.0:
            continue
        log_factor = -0.02
        for _ in range(60):
            factor = np.exp(log_factor)
            value, slope, _bend = _moments(count[row], first[row], coupon[row], factor)
            miss = np.log(value / dirty[row]) + periods[row] * log_factor
            step = miss / (periods[row] + factor * slope / value)
            log_factor -= step
            # The error left is of the order of the step squared.
            if abs(step) < 1e-9:
                rate[row] = 2.0 * np.expm1(-log_factor)
                break
    return rate


def _terms(flows: CashFlows) -> tuple[Ints, Floats, Floats, Floats]:
    return flows.payment_count, flows.periods_to_first, flows.first_coupon, flows.coupon


def _per_row(flows: CashFlows, values: Values) -> tuple[CashFlows, Floats]:
    rows, column = aligned(np.arange(len(flows)), as_floats(values))
    return (flows if len(rows) == len(flows) else flows.take(rows)), column


def _last_payments(flows: CashFlows) -> tuple[Flags, Floats, Floats, Floats]:
    """The rows with one payment left, its amount, and the two periods of simple interest until then."""
    last = flows.payment_count == 1
    first, second = flows.periods_to_first[last] / 2, np.zeros(last.sum())
    bill = flows.is_bill[last]
    first[bill], second[bill] = simple_periods(
        flows.settlement_date[last][bill], flows.maturity_date[last][bill]
    )
    payment = 100 + flows.first_coupon[last]
    first[np.isnan(payment)] = np.nan
    return last, payment, first, second


def _street_values(flows: CashFlows, yield_pct: Floats) -> Floats:
    values = _compound_values(*_terms(flows), yield_pct / 100)
    last, payment, first, second = _last_payments(flows)
    rate = yield_pct[last] / 100
    a, b = first / (1 + first * rate), second / (1 + second * rate)
    values[:, last] = payment / (1 + first * rate) / (1 + second * rate), a + b, 2 * (a * a + a * b + b * b)
    return values


def yield_from_price(flows: CashFlows, clean_price: Values) -> Floats:
    """Street yield in percent: semiannual, simple in the last period. For bills, the investment rate.

    >>> from pricing import cash_flows
    >>> yield_from_price(cash_flows(2.125, "2026-06-01", "2026-03-05"), 99.60).round(6)
    array([3.773931])
    """
    flows, clean = _per_row(flows, clean_price)
    dirty = np.where(clean > 0, clean + flows.accrued_interest, np.nan)
    rate = _compound_yields(*_terms(flows), dirty)
    last, payment, first, second = _last_payments(flows)
    rate[last] = two_period_yield(payment / dirty[last], first, second)
    return 100 * rate


def price_from_yield(flows: CashFlows, yield_pct: Values) -> Floats:
    """Clean price; the inverse of `yield_from_price`."""
    flows, rate = _per_row(flows, yield_pct)
    return as_floats(_street_values(flows, rate)[0] - flows.accrued_interest)


def risk_from_yield(flows: CashFlows, yield_pct: Values) -> Risk:
    """Modified duration in years, convexity in years squared, and price change per 100 for a basis point."""
    dirty, duration, convexity = _street_values(*_per_row(flows, yield_pct))
    return Risk(duration, convexity, dirty * duration / 1e4)


def auction_price(flows: CashFlows, high_yield_pct: Values) -> Floats:
    """A note's or bond's clean price by 31 CFR 356, Appendix B: simple interest over the first part-period.

    >>> from pricing import cash_flows
    >>> auction_price(cash_flows(1.125, "2040-05-15", "2020-06-01"), 1.220).round(6)
    array([98.321703])
    """
    flows, rate = _per_row(flows, high_yield_pct)
    whole = np.maximum(np.ceil(flows.periods_to_first) - 1, 0)
    value = _compound_values(flows.payment_count, whole, flows.first_coupon, flows.coupon, rate / 100)[0]
    dirty = value / (1 + (flows.periods_to_first - whole) * rate / 200)
    return as_floats(dirty - flows.accrued_interest.round(6))
