"""Overnight index swaps and the riskfree curve (Fleckenstein and Longstaff, Treasury Richness, section 4)."""

from typing import NamedTuple

import numpy as np

from pricing._arrays import (
    Dates,
    Floats,
    Ints,
    Values,
    aligned,
    as_dates,
    as_floats,
    filled,
    group_offsets,
    positions_within,
    years_between,
)
from pricing._jit import kernel
from pricing._numerics import Weights, hermite_weights, multiply, slope_matrix, solve_in_place, weighted_value
from pricing.calendars import SOFR, add_months, month_numbers, month_start
from pricing.curves import Curves, locate, sorted_quotes

_SPOT_DAYS = 2
_PAYMENT_LAG_DAYS = 2


class _Periods(NamedTuple):
    """The accrual periods of a column of swaps, in years from the trade date."""

    offsets: Ints
    start: Floats
    end: Floats
    paid: Floats


def _periods(trade_date: Dates, tenor_years: Floats) -> _Periods:
    months = np.rint(tenor_years * 12).astype(np.int64)
    in_months = np.abs(tenor_years * 12 - months) < 1e-3
    counts = np.where(in_months, (months + 11) // 12, 1)
    swap, place = positions_within(counts)
    spot = SOFR.add_days(trade_date, _SPOT_DAYS)
    # A swap that starts on a month's last business day rolls on month ends.
    month_end = month_start(month_numbers(spot) + 1) - 1
    anchor = np.where(SOFR.add_days(spot, 1) > month_end, month_end, spot)
    end = SOFR.modified_following(add_months(anchor[swap], months[swap] - 12 * (counts[swap] - 1 - place)))
    in_days = ~in_months[swap]
    end[in_days] = SOFR.following(spot[~in_months] + np.rint(tenor_years[~in_months] * 365).astype(np.int64))
    start = np.where(place == 0, spot[swap], np.roll(end, 1))
    times = (
        years_between(trade_date[swap], day) for day in (start, end, SOFR.add_days(end, _PAYMENT_LAG_DAYS))
    )
    return _Periods(np.append(0, np.cumsum(counts)), *times)


@kernel
def _add_effect(weights: Weights, scale: float, by_value: Floats, by_slope: Floats) -> None:
    low, high, a, b, c, d = weights
    by_value[low] += scale * a
    by_value[high] += scale * b
    by_slope[low] += scale * c
    by_slope[high] += scale * d


@kernel
def _spread_slopes(by_slope: Floats, to_slopes: Floats, by_value: Floats) -> None:
    """A slope depends on every knot's value, so this is done once a swap, and not for each payment."""
    for slope in range(len(by_slope)):
        effect = by_slope[slope]
        if effect != 0.0:
            for knot in range(len(by_value)):
                by_value[knot] += effect * to_slopes[slope, knot]


@kernel
def _bootstrap(rates: Floats, offsets: Ints, start: Floats, end: Floats, paid: Floats, nodes: Floats) -> bool:
    """Newton's method on all of one day's nodes together, since each moves the whole spline."""
    size = len(rates) + 1
    knots, values = nodes[0], nodes[1]
    knots[0] = values[0] = 0.0
    for swap in range(len(rates)):
        knots[swap + 1] = paid[offsets[swap + 1] - 1]
        values[swap + 1] = rates[swap] * knots[swap + 1]
    to_slopes = slope_matrix(knots, size)
    for _ in range(30):
        slopes = multiply(to_slopes, values)
        jacobian, misses, worst = np.zeros((size, size)), np.zeros(size), 0.0
        jacobian[0, 0] = 1.0
        for swap in range(len(rates)):
            row = swap + 1
            by_value, by_slope = jacobian[row], np.zeros(size)
            for period in range(offsets[swap], offsets[swap + 1]):
                at_start = hermite_weights(knots, start[period])
                at_end, at_payment = hermite_weights(knots, end[period]), hermite_weights(knots, paid[period])
                rise = weighted_value(at_end, values, slopes)
                growth = np.exp(rise - weighted_value(at_start, values, slopes))
                discount = np.exp(-weighted_value(at_payment, values, slopes))
                net = (growth - 1.0 - rates[swap] * (end[period] - start[period]) * 365.0 / 360.0) * discount
                misses[row] += net
                _add_effect(at_end, growth * discount, by_value, by_slope)
                _add_effect(at_start, -growth * discount, by_value, by_slope)
                _add_effect(at_payment, -net, by_value, by_slope)
            _spread_slopes(by_slope, to_slopes, by_value)
            worst += abs(misses[row]) / knots[row]
        if worst < 1e-12:
            for knot in range(size):
                nodes[2, knot] = slopes[knot]
            return True
        if not solve_in_place(jacobian, misses):
            break
        for knot in range(1, size):
            values[knot] -= misses[knot]
    return False


def bootstrap_swap_curves(date: Values, tenor_years: Values, rate_pct: Values) -> Curves:
    """One curve a date that reprices every quote, as a natural cubic spline in the log discount factor.

    Swaps start in two business days, accrue actual/360, pay yearly with any short period first, and pay two
    days late. A tenor is months / 12, or days / 365 for weeks. A date with no solution is left out.

    >>> curves = bootstrap_swap_curves("2024-06-25", [0.25, 1, 2], [5.3, 5.1, 4.6])
    >>> swap_rate(curves, "2024-06-25", 2).round(8)
    array([4.6])
    """
    day, tenor, rate = sorted_quotes(date, tenor_years, rate_pct)
    dates, offsets = group_offsets(day)
    periods = _periods(day, tenor)
    nodes = np.full((3, len(day) + len(dates)), np.nan)
    for index in range(len(dates)):
        first, last = offsets[index], offsets[index + 1]
        solved = np.empty((3, last - first + 1))
        if _bootstrap(rate[first:last] / 100, periods.offsets[first : last + 1], *periods[1:], solved):
            nodes[:, first + index : last + index + 1] = solved
    return Curves._from_solutions(np.repeat(dates, np.diff(offsets) + 1), *nodes)


def swap_rate(curves: Curves, date: Values, tenor_years: Values) -> Floats:
    """The par rate in percent of a swap on the terms of `bootstrap_swap_curves`."""
    day, tenor = aligned(as_dates(date), as_floats(tenor_years))
    periods = _periods(filled(day), np.where(np.isnan(tenor), 1, tenor))  # no curve covers the missing rows
    swap, _ = positions_within(np.diff(periods.offsets))
    start, end, paid = (curves._discount(locate(curves.dates, day)[swap], time) for time in periods[1:])
    floating = np.bincount(swap, (start / end - 1) * paid, len(day))
    annuity = np.bincount(swap, (periods.end - periods.start) * 365 / 360 * paid, len(day))
    return np.where(curves.covers(day, tenor), 100 * floating / annuity, np.nan)


def overnight_rate_from_libor(tenor_years: Values, libor_rate_pct: Values, basis_pct: Values) -> Floats:
    """The fed funds swap rate that a LIBOR swap and a basis swap make together (Treasury Richness, A.2.2).

    Under a year the LIBOR rate is simple, actual/360. From a year it is semiannual, 30/360, and is restated
    quarterly, actual/360, like the basis; the result is compounded to the yearly payments of an overnight swap.
    """
    libor, basis = as_floats(libor_rate_pct) / 100, as_floats(basis_pct) / 100
    quarter = np.sqrt(1 + libor / 2) - basis * 365 / 360 / 4
    tenor = as_floats(tenor_years)
    return 100 * np.select([tenor < 1, tenor >= 1], [libor - basis, (quarter**4 - 1) * 360 / 365], np.nan)
