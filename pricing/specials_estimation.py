"""The parameters of the specials model, from what has been observed."""

import numpy as np

from pricing._arrays import Flags, Floats, Ints, Values, aligned, as_dates, as_floats, day_numbers, known_ints
from pricing._jit import kernel

_LONGEST_CYCLE_DAYS = 300
_FEWEST_TRANSITIONS, _PAPERS_THETA_VOLATILITY = 20, 0.01


def _log_odds(theta: Floats) -> Floats:
    inside = np.where((theta > 0) & (theta < 1), theta, np.nan)
    return np.log(inside / (1 - inside))


def theta_density(theta: Values, start: Values, years: Values, theta_volatility: Values) -> Floats:
    """The density of theta, `years` after it was `start` (Cherian, Jacquier and Jarrow, appendix B)."""
    y, x, tau = as_floats(theta), as_floats(start), as_floats(years) * as_floats(theta_volatility) ** 2 / 2
    scale = np.sqrt(x * (1 - x) / (y * (1 - y)) ** 3 / (4 * np.pi * tau))
    return scale * np.exp(-((_log_odds(y) - _log_odds(x)) ** 2) / (4 * tau) - tau / 4)


def estimate_theta_volatility(start: Values, end: Values, years: Values) -> float:
    """The volatility under which these transitions are likeliest. Those that touch 0 or 1 say nothing of it."""
    move, time = aligned(_log_odds(as_floats(end)) - _log_odds(as_floats(start)), as_floats(years))
    is_known = np.isfinite(move) & ~np.isnan(time)
    move, time = move[is_known], time[is_known]
    if not len(move):
        return np.nan
    # The log likelihood in u = s squared is -n/2 ln u - a/u - b u, whose maximum solves a quadratic.
    a, b, half = (move**2 / (2 * time)).sum(), time.sum() / 8, len(move) / 2
    return float(np.sqrt(2 * a / (half + np.sqrt(half**2 + 4 * a * b))))


@kernel
def _expected(day: Ints, left: Ints, value: Floats, history: int) -> Floats:
    expected, first = np.full(len(day), np.nan), 0
    totals, counts = np.empty(_LONGEST_CYCLE_DAYS), np.empty(_LONGEST_CYCLE_DAYS)
    for row in range(len(day)):
        while day[first] <= day[row] - history:
            first += 1
        totals[:], counts[:] = 0.0, 0.0
        for past in range(first, row):
            totals[left[past]] += value[past]
            counts[left[past]] += 1.0
        # Walk to the end of the cycle, moving as earlier cycles did on average from one day to the next.
        level, total, usual = value[row], 0.0, np.nan
        for ahead in range(left[row], 0, -1):
            if counts[ahead] > 0.0:
                level += 0.0 if np.isnan(usual) else totals[ahead] / counts[ahead] - usual
                usual = totals[ahead] / counts[ahead]
            if ahead < left[row]:
                total += max(level, 0.0)
        expected[row] = total / (left[row] - 1) if left[row] > 1 else value[row]
    return expected


def expected_specialness(
    date: Values, days_left: Values, specialness_bp: Values, *, history_days: int = 365
) -> Floats:
    """For one tenor's days: the mean specialness to expect from the next day until the next issue.

    It is the day's own, moved as specialness moved over the same business days left in the last
    `history_days`. NaN on a day that is not observed.
    """
    dates, left, has_left, value = aligned(as_dates(date), *known_ints(days_left), as_floats(specialness_bp))
    day = dates.view(np.int64)
    order = np.argsort(day, kind="stable")
    order = order[(np.isfinite(value) & has_left & ~np.isnat(dates))[order]]
    expected = np.full(len(day), np.nan)
    expected[order] = _expected(
        day[order], np.clip(left[order], 0, _LONGEST_CYCLE_DAYS - 1), value[order], history_days
    )
    return expected


def fit_liquidity_parameters(years: Values, spread_bp: Values) -> tuple[float, float]:
    """gamma0 and gamma1 such that the spread is gamma1 + gamma0 / years, by least squares.

    >>> np.round(fit_liquidity_parameters([1, 2, 4], [5, 3, 2]), 6).tolist()
    [4.0, 1.0]
    """
    inverse, spread = aligned(1 / as_floats(years), as_floats(spread_bp))
    is_known = np.isfinite(spread) & ~np.isnan(inverse)
    inverse, spread = inverse[is_known], spread[is_known]
    if len(np.unique(inverse)) < 2:
        return np.nan, np.nan
    gamma0 = ((inverse - inverse.mean()) * spread).sum() / ((inverse - inverse.mean()) ** 2).sum()
    return float(gamma0), float(spread.mean() - gamma0 * inverse.mean())


def trailing_theta_volatility(
    date: Values, cusip: Values, theta: Values, wanted: Flags, history_days: int
) -> Floats:
    """For one tenor's days in order: the estimate from the transitions up to each wanted day."""
    day, cusip, theta = day_numbers(date), np.asarray(cusip), as_floats(theta)
    inside = (theta > 0) & (theta < 1)
    ends = 1 + np.flatnonzero(inside[1:] & inside[:-1] & (cusip[1:] == cusip[:-1]) & (np.diff(day) <= 7))
    estimates = np.where(np.isnan(theta), np.nan, _PAPERS_THETA_VOLATILITY)
    firsts, lasts = (
        np.searchsorted(day[ends - 1], day - history_days, "right"),
        np.searchsorted(day[ends], day, "right"),
    )
    for row in np.flatnonzero(wanted & ~np.isnan(theta) & (lasts - firsts >= _FEWEST_TRANSITIONS)):
        used = ends[firsts[row] : lasts[row]]
        estimates[row] = estimate_theta_volatility(
            theta[used - 1], theta[used], (day[used] - day[used - 1]) / 365
        )
    return estimates
