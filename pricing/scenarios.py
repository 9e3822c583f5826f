"""Key-rate risk and full repricing, on a curve plus the spread that gives each security's own price."""

import numpy as np

from pricing._arrays import Floats, Ints, Values, as_floats
from pricing._jit import kernel
from pricing.curves import Curves, locate
from pricing.flows import CashFlows
from pricing.relative_value import KEY_RATE_YEARS
from pricing.valuation import Discounting


@kernel
def _add_by_key(totals: Floats, keys: Floats, years: float, amount: float) -> None:
    """Shares an amount between the two keys around its term, or gives it to the key at the nearer end."""
    above = 0
    while above < len(keys) and keys[above] < years:
        above += 1
    if above == 0 or above == len(keys):
        totals[min(above, len(keys) - 1)] += amount
    else:
        part = (years - keys[above - 1]) / (keys[above] - keys[above - 1])
        totals[above - 1] += amount * (1.0 - part)
        totals[above] += amount * part


@kernel
def _measures(
    factors: Floats, years: Floats, places: Ints, slots: Ints, terms: Floats, keys: Floats, shifts: Floats
) -> Floats:
    """For each row, its duration to each key, and last its dirty price after the shifts, if there are any."""
    out = np.full((places.shape[1], len(keys) + 1), np.nan)
    values, times, exposure = np.empty(slots.shape[1]), np.empty(slots.shape[1]), np.empty(len(keys))
    for row in range(places.shape[1]):
        day, schedule, size = places[0, row], places[1, row], places[2, row]
        first, coupon, dirty, start = terms[0, row], terms[1, row], terms[2, row], terms[3, row]
        for back in range(size):
            slot = slots[schedule, back]
            amount = (first if back == size - 1 else coupon) + (100.0 if back == 0 else 0.0)
            values[back], times[back] = amount * factors[day, slot] / terms[4, row], years[day, slot]
        step = np.nan
        for _ in range(50 if size and dirty > 0.0 else 0):
            value, moment = 0.0, 0.0
            for back in range(size):
                value += values[back]
                moment += values[back] * (times[back] - start)
            step = np.log(value / dirty) * value / moment
            if not abs(step) > 1e-11:
                break
            for back in range(size):
                values[back] *= np.exp(-step * (times[back] - start))
        if not abs(step) <= 1e-11:
            continue
        exposure[:] = 0.0
        _add_by_key(exposure, keys, start, -start)
        for back in range(size):
            _add_by_key(exposure, keys, times[back], values[back] * times[back] / dirty)
        for key in range(len(keys)):
            out[row, key] = exposure[key]
        if len(shifts):
            shifted = 0.0
            for back in range(size):
                shifted += values[back] * np.exp(
                    _shift_at(keys, shifts, start) - _shift_at(keys, shifts, times[back])
                )
            out[row, len(keys)] = shifted
    return out


@kernel
def _shift_at(keys: Floats, shifts: Floats, years: float) -> float:
    """What the shifts add to minus the log discount factor."""
    shares, total = np.zeros(len(keys)), 0.0
    _add_by_key(shares, keys, years, years)
    for key in range(len(keys)):
        total += shares[key] * shifts[key]
    return total


def _measured(
    flows: CashFlows, curves: Curves, date: Values, price: Values, keys: Floats, shifts: Floats
) -> Floats:
    if not len(keys) or np.isnan(keys).any() or not (np.diff(keys) > 0).all():
        raise ValueError("key_years must rise, with none missing")
    at = Discounting(flows, curves, date)
    # The spread fits the price, so the curve may be read beyond its inputs: only its shape counts.
    at_start = curves._discount(locate(curves.dates, at.dates)[at.day], at.settlement_years)
    dirty = as_floats(price) + flows.accrued_interest
    terms = np.array([flows.first_coupon, flows.coupon, dirty, at.settlement_years, at_start])
    places = np.array([at.day, at.schedule, flows.payment_count])
    return _measures(at.factors, at.years, places, at.slots, terms, keys, shifts)


def market_key_rate_durations(
    flows: CashFlows, curves: Curves, date: Values, clean_price: Values, key_years: Values = KEY_RATE_YEARS
) -> Floats:
    """As `key_rate_durations`, on the curve plus the spread that gives each security its own price.

    >>> from pricing import cash_flows
    >>> flat = Curves.from_nodes("2024-01-02", [0, 0.25, 30], 4.0, 4.0)
    >>> zero = cash_flows(0, "2027-01-04", "2024-01-02")
    >>> market_key_rate_durations(zero, flat, "2024-01-02", 90, [2, 5]).round(1)
    array([[2., 1.]])
    """
    return _measured(flows, curves, date, clean_price, as_floats(key_years), np.zeros(0))[:, :-1]


def shifted_price(
    flows: CashFlows,
    curves: Curves,
    date: Values,
    clean_price: Values,
    shift_bp: Values,
    key_years: Values = KEY_RATE_YEARS,
) -> Floats:
    """The clean price once the zero rates have moved at once, with the security's spread to the curve kept.

    `shift_bp` is one shift, or one for each key. It is linear between the keys and flat beyond them.

    >>> from pricing import cash_flows
    >>> flat = Curves.from_nodes("2024-01-02", [0, 0.25, 30], 4.0, 4.0)
    >>> shifted_price(cash_flows(0, "2025-01-02", "2024-01-02"), flat, "2024-01-02", 96, 100).round(2)
    array([95.04])
    """
    keys = as_floats(key_years)
    shifts = np.broadcast_to(as_floats(shift_bp), len(keys)) / 1e4
    return _measured(flows, curves, date, clean_price, keys, shifts)[:, -1] - flows.accrued_interest
