"""Spreads to a curve, carry, roll-down and key-rate durations."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pricing._arrays import Floats, Ints, Values, aligned, as_dates, as_floats, known_ints
from pricing._jit import kernel
from pricing.bonds import yield_from_price
from pricing.calendars import add_months
from pricing.curves import Curves
from pricing.flows import CashFlows, later_flows
from pricing.valuation import Discounting, fair_price

KEY_RATE_YEARS = (0.5, 2, 5, 10, 20, 30)


class CurveSpreads(NamedTuple):
    z_spread_bp: Floats
    asset_swap_spread_bp: Floats


@kernel
def _spreads(
    factors: Floats, years: Floats, day: Ints, slots: Ints, schedule: Ints, count: Ints, terms: Floats
) -> Floats:
    out = np.full((2, len(day)), np.nan)
    values, times = np.empty(slots.shape[1]), np.empty(slots.shape[1])
    for row in range(len(day)):
        first, coupon, dirty, start, at_start = (
            terms[0, row],
            terms[1, row],
            terms[2, row],
            terms[3, row],
            terms[4, row],
        )
        fair, annuity, size = 0.0, 0.0, count[row]
        for back in range(size):
            slot = slots[schedule[row], back]
            discount, times[back] = factors[day[row], slot] / at_start, years[day[row], slot] - start
            values[back] = ((first if back == size - 1 else coupon) + (100.0 if back == 0 else 0.0)) * discount
            fair += values[back]
            if back % 2 == 0:  # the floating leg pays yearly, counting back from maturity
                before = years[day[row], slots[schedule[row], back + 2]] - start if back + 2 < size else 0.0
                annuity += (times[back] - before) * 365.0 / 360.0 * discount
        if size == 0 or not fair * dirty > 0.0:
            continue
        out[1, row] = (fair - dirty) / annuity / 100.0
        spread = 0.0
        for attempt in range(50):
            value, moment = 0.0, 0.0
            for back in range(size):
                shifted = values[back] * np.exp(-spread * times[back]) if attempt else values[back]
                value += shifted
                moment += shifted * times[back]
            step = np.log(value / dirty) * value / moment
            spread += step
            if abs(step) < 1e-8:
                out[0, row] = spread
                break
    return out


def curve_spreads(flows: CashFlows, curves: Curves, date: Values, clean_price: Values) -> CurveSpreads:
    """Both are positive when the security is cheap to the curve.

    The z-spread is added to continuously compounded zero rates. The par asset-swap spread is paid yearly,
    actual/360, over the curve's overnight rate.
    """
    at = Discounting(flows, curves, date)
    dirty = as_floats(clean_price) + flows.accrued_interest
    terms = np.array([flows.first_coupon, flows.coupon, dirty, at.settlement_years, at.at_settlement])
    return CurveSpreads(
        *1e4 * _spreads(at.factors, at.years, at.day, at.slots, at.schedule, flows.payment_count, terms)
    )


def key_rate_durations(
    flows: CashFlows, curves: Curves, date: Values, key_years: Values = KEY_RATE_YEARS
) -> Floats:
    """A row a security and a column a key: the fair dirty price's duration to the zero rate at that key.

    A key's shift falls linearly to nothing at its neighbours and is flat beyond the ends, so a row sums to
    the duration for a parallel shift.
    """
    at, keys = Discounting(flows, curves, date), as_floats(key_years)
    if np.isnan(keys).any() or not (np.diff(keys) > 0).all():
        raise ValueError("key_years must rise, with none missing")
    dirty = at.dirty_price(at.factors)
    durations = []
    for shift in np.eye(len(keys)):
        exposure = at.dirty_price(at.factors * at.years * np.interp(at.years, keys, shift)) / dirty
        durations.append(exposure - at.settlement_years * np.interp(at.settlement_years, keys, shift))
    return np.column_stack(durations)


def term_rate_pct(curves: Curves, date: Values, settlement_date: Values, *, days: Values = 91) -> Floats:
    """The curve's simple rate, actual/360, for that many days from settlement."""
    start = (as_dates(settlement_date) - as_dates(date)).astype(float)
    first, last = (curves.discount_factor(date, (start + later) / 365) for later in (0, days))
    return 100 * (first / last - 1) * 360 / days


class Carry(NamedTuple):
    carry: Floats
    carry_bp: Floats


def carry(flows: CashFlows, clean_price: Values, repo_rate_pct: Values, *, days: int = 91) -> Carry:
    """Interest earned less financing, per 100, and as the forward yield less today's.

    Repo is simple interest, actual/360, and a coupon received meanwhile earns it too. `days` is at most 180.
    NaN for a security that matures by then.
    """
    if not 0 < days <= 180:
        raise ValueError("days must be from 1 to 180")
    price, daily = as_floats(clean_price), as_floats(repo_rate_pct) / 36000
    later = later_flows(flows, days)
    forward = (price + flows.accrued_interest) * (1 + daily * days) - later.accrued_interest
    paid = np.flatnonzero(later.payment_count < flows.payment_count)
    due = add_months(flows.maturity_date[paid], -6 * later.payment_count[paid])
    waited = (later.settlement_date[paid] - due).astype(np.int64)
    forward[paid] -= flows.first_coupon[paid] * (1 + np.broadcast_to(daily, len(flows))[paid] * waited)
    return Carry(price - forward, 100 * (yield_from_price(later, forward) - yield_from_price(flows, price)))


def roll_down(flows: CashFlows, curves: Curves, date: Values, *, days: int = 91) -> Floats:
    """How far the yield on the curve falls, in basis points, if `days` pass and the curve keeps its shape."""
    later = later_flows(flows, days)
    then = fair_price(later, replace(curves, dates=curves.dates + days), as_dates(date) + days)
    return 100 * (yield_from_price(flows, fair_price(flows, curves, date)) - yield_from_price(later, then))


class Standing(NamedTuple):
    z_score: Floats
    percentile: Floats


@kernel
def _standing(group: Ints, day: Ints, value: Floats, window: int, fewest: int) -> Floats:
    out = np.full((2, len(day)), np.nan)
    first = 0
    for row in range(len(day)):
        while group[first] != group[row] or day[first] <= day[row] - window:
            first += 1
        count = row - first + 1
        if count < fewest:
            continue
        total, squares, below = 0.0, 0.0, 0.0
        for other in range(first, row):
            gap = value[other] - value[row]
            total += gap
            squares += gap * gap
            below += 1.0 if gap < 0.0 else 0.5 if gap == 0.0 else 0.0
        out[0, row] = -total / count / np.sqrt((squares - total * total / count) / (count - 1))
        out[1, row] = 100.0 * below / (count - 1)
    return out


def trailing_standing(
    group: Values, date: Values, value: Values, *, days: int = 91, fewest: int = 20
) -> Standing:
    """Each value among its own group's of the last `days`, itself included. `group` holds integers."""
    groups, has_group, dates, values = aligned(*known_ints(group), as_dates(date), as_floats(value))
    day = dates.view(np.int64)
    order = np.lexsort((day, groups))
    order = order[(np.isfinite(values) & has_group & ~np.isnat(dates))[order]]
    standing = np.full((2, len(day)), np.nan)
    standing[:, order] = _standing(groups[order], day[order], values[order], days, max(fewest, 2))
    return Standing(*standing)
