"""Discount curves for many dates at once, in the one form that every method of building them gives."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pricing._arrays import Dates, Flags, Floats, Ints, Values, aligned, as_dates, as_floats, group_offsets
from pricing._jit import kernel
from pricing._numerics import spline_slope, spline_value

# A curve answers a little past its last input, so that a 30-year quote prices a new 30-year bond.
OVERHANG = 1.05
# A curve whose first input is longer than this says nothing about shorter terms.
_LONGEST_FRONT_GAP_YEARS = 0.35


@kernel
def _evaluate(
    offsets: Ints, knots: Floats, values: Floats, slopes: Floats, curve: Ints, years: Floats, slope: bool
) -> Floats:
    out = np.full(len(years), np.nan)
    for row in range(len(years)):
        if curve[row] >= 0 and years[row] == years[row]:
            a, b = offsets[curve[row]], offsets[curve[row] + 1]
            if slope:
                out[row] = spline_slope(knots[a:b], values[a:b], slopes[a:b], years[row])
            else:
                out[row] = spline_value(knots[a:b], values[a:b], slopes[a:b], years[row])
    return out


def locate(sorted_dates: Dates, dates: Values) -> Ints:
    """The position of each date among `sorted_dates`, or -1."""
    wanted = as_dates(dates)
    if not len(sorted_dates):
        return np.full(wanted.shape, -1)
    position = np.minimum(np.searchsorted(sorted_dates, wanted), len(sorted_dates) - 1)
    return np.where(sorted_dates[position] == wanted, position, -1)


@dataclass(frozen=True)
class Curves:
    """One curve a date: minus the log discount factor is a cubic between nodes of given value and slope.

    Rates are continuously compounded and time is actual/365 from the curve's date. A lookup is NaN on a
    date without a curve, and at a term that the curve's inputs do not reach.

    >>> flat = Curves.from_nodes("2024-06-25", [0, 0.25, 30], 4.0, 4.0)
    >>> flat.discount_factor("2024-06-25", [1, 50]).round(6)
    array([0.960789,      nan])
    """

    dates: Dates
    _offsets: Ints
    _years: Floats
    _exponents: Floats
    _forwards: Floats

    @classmethod
    def from_nodes(cls, date: Values, years: Values, zero_rate_pct: Values, forward_rate_pct: Values) -> Self:
        """Curves from rows as in the `curve_nodes` view. Each date needs a node at zero and a later one.

        A node without a date is left out, and a date with an incomplete node has no curve.
        """
        columns = aligned(
            as_dates(date), as_floats(years), as_floats(zero_rate_pct), as_floats(forward_rate_pct)
        )
        order = np.lexsort((columns[1], columns[0]))
        is_undated, is_incomplete = np.isnat(columns[0]), np.isnan(columns[1] + columns[2] + columns[3])
        if is_undated.any() or is_incomplete.any():
            order = order[~(is_undated | np.isin(columns[0], columns[0][is_incomplete]))[order]]
        day, time, zero, forward = (column[order] for column in columns)
        if len(repeated := np.flatnonzero((day[1:] == day[:-1]) & (time[1:] == time[:-1]))):
            raise ValueError(
                f"{day[repeated[0]]} has two nodes at {time[repeated[0]]:g} years; give the nodes of one "
                "curve, as with curve = 'riskfree'"
            )
        dates, offsets = group_offsets(day)
        if (is_short := (time[offsets[:-1]] != 0) | (np.diff(offsets) < 2)).any():
            if is_undated.any():  # the node that a date lacks may be among those
                kept = np.repeat(~is_short, np.diff(offsets))
                return cls.from_nodes(day[kept], time[kept], zero[kept], forward[kept])
            raise ValueError("each date's curve needs a node at zero years and at least one more")
        return cls(dates, offsets, time, zero * time / 100, forward / 100)

    @classmethod
    def _from_solutions(cls, day: Dates, years: Floats, exponents: Floats, forwards: Floats) -> Self:
        """Curves from a kernel's sorted nodes, which are NaN where it found no solution or needed fewer."""
        solved = np.isfinite(exponents)
        return cls(*group_offsets(day[solved]), years[solved], exponents[solved], forwards[solved])

    def nodes(self) -> dict[str, Values]:
        """The columns that `from_nodes` takes."""
        zero = np.divide(self._exponents, self._years, out=self._forwards.copy(), where=self._years > 0)
        return {
            "date": np.repeat(self.dates, np.diff(self._offsets)),
            "years": self._years,
            "zero_rate_pct": 100 * zero,
            "forward_rate_pct": 100 * self._forwards,
        }

    def covers(self, date: Values, years: Values) -> Flags:
        """Whether there is a curve on that date, with inputs that reach that term."""
        curve, time = locate(self.dates, date), as_floats(years)
        first = np.append(self._years[self._offsets[:-1] + 1], np.nan)[curve]
        last = np.append(self._years[self._offsets[1:] - 1], np.nan)[curve]
        shortest = np.where(first > _LONGEST_FRONT_GAP_YEARS, first / OVERHANG, 0)
        return (time >= shortest) & (time <= last * OVERHANG)

    def discount_factor(self, date: Values, years: Values) -> Floats:
        return np.where(self.covers(date, years), self._discount(locate(self.dates, date), years), np.nan)

    def zero_rate_pct(self, date: Values, years: Values) -> Floats:
        time = np.where(as_floats(years) == 0, 1e-9, as_floats(years))
        return np.where(self.covers(date, time), 100 * self._at(locate(self.dates, date), time) / time, np.nan)

    def forward_rate_pct(self, date: Values, years: Values) -> Floats:
        """The instantaneous forward rate."""
        forward = self._at(locate(self.dates, date), years, slope=True)
        return np.where(self.covers(date, years), 100 * forward, np.nan)

    def par_yield_pct(self, date: Values, years: Values) -> Floats:
        """Simple to six months; beyond, the semiannual coupon of a bond at par, with any short period first."""
        curve, time = aligned(locate(self.dates, date), as_floats(years))
        annuity = _annuities(*self._arrays, curve.ravel(), time.ravel()).reshape(time.shape)
        return as_floats(100 * (1 - self.discount_factor(date, years)) / np.where(time > 0, annuity, np.nan))

    @property
    def _arrays(self) -> tuple[Ints, Floats, Floats, Floats]:
        return self._offsets, self._years, self._exponents, self._forwards

    def _at(self, curve: Ints, years: Values, *, slope: bool = False) -> Floats:
        index, time = aligned(curve, as_floats(years))
        return _evaluate(*self._arrays, index.ravel(), time.ravel(), slope).reshape(time.shape)

    def _discount(self, curve: Ints, years: Values) -> Floats:
        """Discount factors by curve position, with no test of reach."""
        return np.exp(-self._at(curve, years))


@kernel
def _annuities(
    offsets: Ints, knots: Floats, values: Floats, slopes: Floats, curve: Ints, years: Floats
) -> Floats:
    out = np.zeros(len(years))
    for row in range(len(years)):
        if curve[row] < 0 or not years[row] < 1000.0:
            continue
        a, b, time = offsets[curve[row]], offsets[curve[row] + 1], years[row]
        while time > 0.0:
            out[row] += min(time, 0.5) * np.exp(-spline_value(knots[a:b], values[a:b], slopes[a:b], time))
            time -= 0.5
    return out


def sorted_quotes(date: Values, term: Values, quote: Values) -> tuple[Dates, Floats, Floats]:
    """Quotes without the missing ones, in order of date and term, as the bootstraps need them."""
    day, time, value = aligned(as_dates(date), as_floats(term), as_floats(quote))
    order = np.lexsort((time, day))
    order = order[(np.isfinite(value) & ~np.isnan(time) & ~np.isnat(day))[order]]
    day, time, value = day[order], time[order], value[order]
    if not (time > 0).all():
        raise ValueError("every quote needs a term above zero")
    repeated = np.flatnonzero((day[1:] == day[:-1]) & (time[1:] == time[:-1]))
    if len(repeated):
        raise ValueError(f"two quotes on {day[repeated[0]]} have the same term")
    return day, time, value
