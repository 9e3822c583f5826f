"""Hartley and Jermann's model of an FRN on a grid of weeks."""

import numpy as np

from pricing._arrays import Floats, Ints, Values, aligned, as_dates, as_floats, known_ints
from pricing._jit import kernel
from pricing.curves import Curves, locate

_QUARTER, _YEAR = 13, 52


def _weekly_discounts(curves: Curves, date: Values, weeks: Values) -> tuple[Floats, Ints]:
    """A row a date: discount factors for each week up to a quarter past the longest life. Then each life."""
    day, life, has_life = aligned(as_dates(date), *known_ints(weeks))
    years = np.arange(life.max(initial=0) + _QUARTER + 1) / _YEAR
    covered = has_life & curves.covers(day, 0.25) & curves.covers(day, (life + _QUARTER) / _YEAR)
    return np.where(covered[:, None], curves._discount(locate(curves.dates, day)[:, None], years), np.nan), life


def _payment_discounts(discounts: Floats, life: Ints) -> Floats:
    """For each week of a note's life, the discount factor of the coupon that it accrues to; zero afterwards."""
    week, end = np.arange(discounts.shape[1] - _QUARTER), life[:, None]
    paid = np.minimum(end - (end - week - 1) // _QUARTER * _QUARTER, end)
    return np.where(week < end, np.take_along_axis(discounts, paid, axis=1), 0)


def frn_weekly_fair_spread(
    curves: Curves, date: Values, *, weeks: Values = 104, accrued_interest: Values = 0
) -> Floats:
    """Equation 1: the spread in basis points at which a note with `weeks` left has a clean price of par."""
    discounts, life = _weekly_discounts(curves, date, weeks)
    paid = _payment_discounts(discounts, life)
    forwards = discounts[:, :-_QUARTER] / discounts[:, _QUARTER:] - 1
    # Summed in order, so that a row's last bits do not depend on the longest life beside it.
    coupons, annuity = (np.cumsum(terms, axis=1)[:, -1] for terms in (forwards * paid / _QUARTER, paid / _YEAR))
    waiting = as_floats(accrued_interest) / 100 * (paid[:, 0] - 1)
    return 1e4 * (1 - coupons - waiting - discounts[np.arange(len(life)), life]) / annuity


def frn_rule_of_thumb(curves: Curves, date: Values) -> Floats:
    """Equation 3, in basis points: minus a sixteenth of the 13-week rate's expected rise over two years."""
    spot, start, end = (curves.discount_factor(date, years) for years in (0.25, 2, 2.25))
    return -4e4 * (start / end - 1 / spot) / 16


def frn_moneyness_spread(excess_spread_bp: Values, bill_rate_pct: Values, *, quarters: Values = 8) -> Floats:
    """Equation 10 solved for the yearly spread, in basis points, that holders ask of an FRN over bills.

    A period is a quarter, and the note amortises by one over `quarters` in each.

    >>> frn_moneyness_spread(14, 0).round(2)
    array([16.01])
    """
    spread, bill, kept = (
        as_floats(excess_spread_bp) / 4e4,
        as_floats(bill_rate_pct) / 400,
        1 - 1 / as_floats(quarters),
    )
    return 4e4 * ((kept * bill + spread) / (kept - spread) - bill)


@kernel
def _fitted_tree(discounts: Floats, step: float) -> tuple[Floats, Floats]:
    """Black, Derman and Toy: each node's weekly discount factor and state price. NaN past a forward <= 0."""
    weeks = len(discounts) - 1
    factors, states = np.full((weeks, weeks), np.nan), np.zeros((weeks + 1, weeks + 1))
    states[0, 0] = 1.0
    for week in range(weeks):
        if not discounts[week + 1] < discounts[week]:
            return factors, states
        # The price falls and is convex in the level, so Newton's method climbs to it from zero.
        level = 0.0
        for _ in range(100):
            miss, slope = -discounts[week + 1], 0.0
            for node in range(week + 1):
                spread = np.exp(step * (2 * node - week))
                factors[week, node] = 1.0 / (1.0 + level * spread)
                miss += states[week, node] * factors[week, node]
                slope += states[week, node] * factors[week, node] ** 2 * spread
            if miss < 1e-14:
                break
            level += miss / slope
        for node in range(week + 1):
            half = states[week, node] * factors[week, node] / 2.0
            states[week + 1, node] += half
            states[week + 1, node + 1] += half
    return factors, states


@kernel
def _convexity(discounts: Floats, life: int, step: float) -> float:
    factors, states = _fitted_tree(discounts, step)
    zeros = np.ones((_QUARTER + 1, len(discounts)))  # at each node of the week, by weeks to run
    gain, annuity = 0.0, 0.0
    for week in range(len(discounts) - 2, -1, -1):
        for term in range(_QUARTER, 0, -1):
            for node in range(week + 1):
                zeros[term, node] = (
                    factors[week, node] * (zeros[term - 1, node] + zeros[term - 1, node + 1]) / 2.0
                )
        if week < life:
            wait = (life - week - 1) % _QUARTER + 1
            for node in range(week + 1):
                gain += states[week, node] * (1.0 / zeros[_QUARTER, node] - 1.0) * zeros[wait, node]
            gain -= (discounts[week] / discounts[week + _QUARTER] - 1.0) * discounts[week + wait]
            annuity += discounts[week + wait]
    return 4e4 * gain / annuity


def frn_convexity_adjustment(
    curves: Curves, date: Values, volatility_pct: Values, *, weeks: Values = 104
) -> Floats:
    """Section 3.1: what averaging a 13-week rate adds to a note's value, as a yearly spread in basis points.

    `volatility_pct` is that of the log short rate. NaN where a weekly forward rate is not above zero.
    """
    day, volatility, term = aligned(as_dates(date), as_floats(volatility_pct), as_floats(weeks))
    discounts, life = _weekly_discounts(curves, day, term)
    steps = volatility / 100 / np.sqrt(_YEAR)
    return as_floats(
        [
            _convexity(row[: end + _QUARTER], end, step)
            for row, end, step in zip(discounts, life, steps, strict=True)
        ]
    )
