"""Finds quotes that no curve should use. A verdict rests on the quote's day and earlier ones alone.

Quotes are in basis points, with a row a day and a column a tenor, both rising, and NaN where there is none.
"""

import numpy as np

from pricing._arrays import Dates, Flags, Floats
from pricing.distributions import describe

_USUAL_LEVEL_DAYS = 10
# A bad print has moved this much further than both neighbouring tenors, plus half of their own move,
_LONE_MOVE_BP = 15
# and lies this far off the line between them.
_OFF_LINE_BP = 12
# Without any history, only a spike this far beyond both neighbours is one.
_SPIKE_BP = 60
# Where swaps are a month apart, a few basis points in one can set its two forward rates this far apart.
_FORWARD_KINK_BP = 120
# An end of the curve has neighbours on one side only, and the front jumps before a policy meeting.
_FRONT_MOVE_BP, _BACK_MOVE_BP, _END_SPIKE_BP = 100, 40, 200


def _earlier(dates: Dates, quotes: Floats, days: int) -> Floats:
    """Along a last axis, each quote's values on that many days before its own."""
    rows = np.arange(len(dates))
    first = np.searchsorted(dates, dates - days)
    earlier = rows[:, None] - 1 - np.arange((rows - first).max(initial=1))
    return np.where((earlier >= first[:, None])[..., None], quotes[np.maximum(earlier, 0)], np.nan).swapaxes(
        1, 2
    )


def _next_shorter(values: Floats) -> Floats:
    padded = np.column_stack((np.full(len(values), np.nan), values))
    known = np.where(np.isnan(padded), 0, np.arange(padded.shape[1]))
    return np.take_along_axis(padded, np.maximum.accumulate(known, axis=1)[:, :-1], axis=1)


def _neighbours(values: Floats) -> tuple[Floats, Floats]:
    """The values of the next shorter and the next longer tenor quoted on each day."""
    return _next_shorter(values), _next_shorter(values[:, ::-1])[:, ::-1]


def _beyond(values: Floats, one: Floats, other: Floats) -> Floats:
    """How far each value lies above the greater of two others, or, negative, below the lesser."""
    return values - np.clip(values, np.minimum(one, other), np.maximum(one, other))


def _worst_of_their_row(score: Floats) -> Flags:
    """A good quote between two bad ones, or beside one, can look odd too."""
    return (score > 0) & (score >= np.nan_to_num(np.fmax(*_neighbours(score)), posinf=np.inf))


def _interior_prints(tenor_years: Floats, quotes: Floats, moves: Floats, are_swaps: bool) -> Flags:
    shorter, longer = _neighbours(quotes)
    years = quotes * 0 + tenor_years
    before, after = _neighbours(years)
    off_line = quotes - (shorter + (longer - shorter) * (years - before) / (after - before))
    left, right = _neighbours(moves)
    lone = _beyond(moves, left, right)
    jumped = (abs(lone) > _LONE_MOVE_BP + np.minimum(abs(left), abs(right)) / 2) & (
        np.sign(lone) * off_line > _OFF_LINE_BP
    )
    spike = abs(_beyond(quotes, shorter, longer))
    score = np.where(jumped, abs(lone), np.where(spike > _SPIKE_BP, spike, 0)) + quotes * 0
    odd = _worst_of_their_row(score)
    if are_swaps:  # inside a year, policy meetings make true kinks
        kink = abs(off_line) * years * (1 / (years - before) + 1 / (after - years))
        kink = np.where((years > 1) & (years < 10) & (kink > _FORWARD_KINK_BP), abs(off_line), 0) + quotes * 0
        odd |= _worst_of_their_row(np.where(odd, np.inf, kink))
    return odd


def _end_prints(quotes: Floats, moves: Floats) -> Flags:
    (shorter, longer), (left, right) = _neighbours(quotes), _neighbours(moves)
    odd, is_dense = np.zeros(quotes.shape, bool), np.isfinite(quotes).sum(axis=1, keepdims=True) >= 10
    for is_end, level, move, limit in (
        (np.isnan(shorter), longer, right, _FRONT_MOVE_BP),
        (np.isnan(longer), shorter, left, _BACK_MOVE_BP),
    ):
        apart = abs(quotes - level)
        jumped = (abs(moves - move) > limit + abs(move)) & (apart > limit) & (abs(moves) > abs(move))
        odd |= is_end & (jumped | (apart > 2 * _END_SPIKE_BP) | ((apart > _END_SPIKE_BP) & is_dense))
    return odd


def bad_prints(dates: Dates, tenor_years: Floats, quotes: Floats, *, are_swaps: bool) -> Flags:
    """Whether each quote is far from the neighbouring tenors, which did not move with it."""
    moves = quotes - describe(_earlier(dates, quotes, _USUAL_LEVEL_DAYS))["median"].T
    bad = _interior_prints(tenor_years, quotes, moves, are_swaps)
    return bad | _end_prints(np.where(bad, np.nan, quotes), np.where(bad, np.nan, moves))


def stale_quotes(dates: Dates, quotes: Floats, days: int) -> Flags:
    """Whether each quote was given on most market days of that many days before, and always the same."""
    earlier = _earlier(dates, quotes, days)
    count = np.isfinite(earlier).sum(axis=-1)
    return ((earlier == quotes[..., None]).sum(axis=-1) == count) & (count + 1 > max(0.63 * days, 2))
