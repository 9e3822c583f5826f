"""A smoothing spline through the prices of notes and bonds."""

import numpy as np

from pricing._arrays import Floats, Values, as_dates, as_floats
from pricing._daily_bonds import DayOfBonds, fit_each_day
from pricing._jit import kernel
from pricing._numerics import add_sensitivity, bond_sums, multiply, slope_matrix, solve_in_place
from pricing.curves import Curves
from pricing.flows import CashFlows

_KNOT_YEARS = np.array([0.5, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 25])
_ROUGHNESS_WEIGHT = 3e-5
_SEASONED_WEIGHT = 0.02
# Huber's loss: a yield error beyond this pulls no harder, so a few odd bonds cannot bend the curve.
_ROBUST_ERROR = 3e-4


@kernel
def _fit(bonds: DayOfBonds, knots: Floats, penalty: Floats, robust: float) -> Floats:
    """Gauss-Newton with reweighting. Returns the values at the knots, or NaN."""
    years, annuities, places, amounts, weights = bonds
    size = len(knots)
    to_slopes = slope_matrix(knots, size)
    basis = np.zeros((len(years), size))
    for slot in range(len(years)):
        add_sensitivity(knots, to_slopes, years[slot], 1.0, basis[slot])
    # The first knot's value stays at zero, so its column holds the discount factor, and the rest its gradient.
    values, effects = np.zeros(size), np.empty((len(years), size))
    for knot in range(size):
        values[knot] = 0.03 * knots[knot]
    for attempt in range(200):
        exponents = multiply(basis, values)
        for slot in range(len(years)):
            factor = effects[slot, 0] = np.exp(-exponents[slot])
            for knot in range(1, size):
                effects[slot, knot] = -factor * basis[slot, knot]
        sums = bond_sums(effects, annuities, places, amounts)
        normal, step = penalty.copy(), multiply(penalty, values)
        for bond in range(len(weights)):
            error = sums[bond, 0]
            weight = weights[bond] * (1.0 if attempt < 3 else min(1.0, robust / abs(error)))
            for knot in range(1, size):
                pull = weight * sums[bond, knot]
                step[knot] += pull * error
                for other in range(1, size):
                    normal[knot, other] += pull * sums[bond, other]
        normal[0, :] = 0.0
        normal[0, 0], step[0] = 1.0, 0.0
        if not solve_in_place(normal, step):
            break
        moved = 0.0
        for knot in range(1, size):
            values[knot] -= step[knot]
            moved += abs(step[knot]) / knots[knot]
        if moved < 1e-7 and attempt >= 3:
            return values
    return np.full(size, np.nan)


def _roughness(knots: Floats, to_slopes: Floats) -> Floats:
    """The quadratic form of the forward curve's squared curvature, weighted to spare the short end."""
    width = np.diff(knots)[:, None]
    chord = np.diff(np.eye(len(knots)), axis=0) / width
    curvature = 6 * (to_slopes[:-1] + to_slopes[1:] - 2 * chord) / width**2
    middle = (knots[:-1] + knots[1:])[:, None] / 2
    return as_floats(_ROUGHNESS_WEIGHT * np.einsum("ij,ik->jk", curvature * width * middle**3, curvature))


def _fit_day(bonds: DayOfBonds) -> Floats:
    """Rows: knots, values, slopes."""
    maturities = bonds.maturities
    shortest, longest = maturities.min(), maturities.max()
    inner = _KNOT_YEARS[(1.2 * shortest < _KNOT_YEARS) & (longest / 1.1 > _KNOT_YEARS)]
    knots = np.unique([0.0, shortest, *inner, longest])
    to_slopes = slope_matrix(knots, len(knots))
    values = _fit(bonds, knots, _roughness(knots, to_slopes), _ROBUST_ERROR)
    return np.array([knots, values, multiply(to_slopes, values)])


def seasoned_bond_weights(remaining_years: Values, term_years: Values) -> Floats:
    """A fiftieth for a 30-year bond with 10 to 20 years left, fading over a year on either side.

    Those trade up to 25 bp from the notes and 20-year bonds around them, and would bend the curve at ten years.
    """
    depth = np.interp(as_floats(remaining_years), [9, 10, 20, 21], [0, 1, 1, 0])
    return np.where(as_floats(term_years) > 25, _SEASONED_WEIGHT**depth, 1.0)


def fit_spline_curves(flows: CashFlows, date: Values, clean_price: Values, *, weight: Values = 1.0) -> Curves:
    """One curve a date: the cubic spline in log discount factors that best fits the bonds' yields.

    Each bond's price error over its duration is squared and multiplied by `weight`; no maturity is treated
    specially. A date with under eight bonds is left out.

    The warehouse's `treasury_spline` passes one rule as `weight`, `pricing.fitting.seasoned_bond_weights`:
    a bond issued for over 25 years counts a fiftieth while it has 10 to 20 years left. Its weight returns
    to 1 over a year on either side.
    """
    nodes = fit_each_day(_fit_day, flows, date, clean_price, weight)
    dates = as_dates([day for day, own in nodes.items() for _ in own[0]])
    return Curves._from_solutions(dates, *np.hstack([np.empty((3, 0)), *nodes.values()]))
