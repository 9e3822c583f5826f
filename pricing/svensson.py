"""Svensson's six-parameter curve, fitted to notes and bonds."""

from functools import partial
from typing import NamedTuple

import numpy as np

from pricing._arrays import Dates, Floats, Values, aligned, as_dates, as_floats
from pricing._daily_bonds import DayOfBonds, fit_each_day
from pricing._jit import kernel
from pricing._numerics import bond_sums, solve_in_place
from pricing.curves import Curves
from pricing.flows import CashFlows

# Free decay parameters can meet or run off, and take the betas to billions with them.
_LOG_TAU_BOUNDS = np.log([[0.15, 7.5], [5.0, 18.0]])
_LOG_TAU_STARTS = np.log([[0.5, 12.0], [1.5, 12.0], [4.0, 12.0]])
# Quite different values of the first often fit almost equally well, and the best would hop from day to day.
# So the squared error is multiplied by a factor that grows with the distance from a usual value. An exact fit
# stays exact.
_USUAL_LOG_TAU1, _TAU1_PULL = float(np.log(0.9)), 0.19
_NODE_COUNT = 40


class SvenssonFits(NamedTuple):
    """One row a date. Betas are in percent, and the decay parameters and the bonds' range in years."""

    date: Dates
    beta0_pct: Floats
    beta1_pct: Floats
    beta2_pct: Floats
    beta3_pct: Floats
    tau1_years: Floats
    tau2_years: Floats
    shortest_years: Floats
    longest_years: Floats
    rmse_bp: Floats

    def curves(self) -> Curves:
        day, *columns = aligned(as_dates(self.date), *map(as_floats, self[1:]))
        beta0, beta1, beta2, beta3, tau1, tau2, shortest, longest, _ = (column[:, None] for column in columns)
        years = shortest * (longest / shortest) ** np.linspace(0, 1, _NODE_COUNT)
        years = np.column_stack((np.zeros(len(day)), years))
        x, y = np.maximum(years, 1e-12) / tau1, np.maximum(years, 1e-12) / tau2
        slope, second_slope = -np.expm1(-x) / x, -np.expm1(-y) / y
        zero = beta0 + beta1 * slope + beta2 * (slope - np.exp(-x)) + beta3 * (second_slope - np.exp(-y))
        forward = beta0 + (beta1 + beta2 * x) * np.exp(-x) + beta3 * y * np.exp(-y)
        return Curves.from_nodes(np.repeat(day, years.shape[1]), years.ravel(), zero.ravel(), forward.ravel())


def _slope_and_hump(years: Floats, tau_years: Values) -> tuple[Floats, Floats]:
    tau = as_floats(tau_years)
    x = np.maximum(years, 1e-12) / np.where(tau > 0, tau, np.nan)
    slope = -np.expm1(-x) / x
    return slope, slope - np.exp(-x)


def svensson_zero_rate(
    years: Values,
    beta0_pct: Values,
    beta1_pct: Values,
    beta2_pct: Values,
    beta3_pct: Values,
    tau1_years: Values,
    tau2_years: Values,
) -> Floats:
    """The continuously compounded zero rate in percent. Where `beta3_pct` is zero, `tau2_years` is not needed.

    >>> svensson_zero_rate([0, 2], 5, -1, 0, 0, 2, None).round(3).tolist()
    [4.0, 4.368]
    """
    term, beta0, beta1, beta2, beta3 = map(as_floats, (years, beta0_pct, beta1_pct, beta2_pct, beta3_pct))
    (slope, hump), (_, second_hump) = _slope_and_hump(term, tau1_years), _slope_and_hump(term, tau2_years)
    return beta0 + beta1 * slope + beta2 * hump + np.where(beta3 == 0, 0, beta3 * second_hump)


@kernel
def _linearise(bonds: DayOfBonds, point: Floats, pull: float, stiffness: float, system: Floats) -> float:
    """The cost at `point`. Fills the normal equations, with their right side last."""
    years, annuities, places, amounts, weights = bonds
    effects = np.empty((len(years), 7))  # each day's discount factor, and its derivative by each parameter
    tau1, tau2 = np.exp(point[4]), np.exp(point[5])
    for slot in range(len(years)):
        time = years[slot]
        near, far = np.exp(-time / tau1), np.exp(-time / tau2)
        slope = tau1 * (1.0 - near)
        hump, second_hump = slope - time * near, tau2 * (1.0 - far) - time * far
        factor = np.exp(-(point[0] * time + point[1] * slope + point[2] * hump + point[3] * second_hump))
        effects[slot, 0], effects[slot, 1] = -factor * time, -factor * slope
        effects[slot, 2], effects[slot, 3] = -factor * hump, -factor * second_hump
        effects[slot, 4] = -factor * (point[1] * hump + point[2] * (hump - time * time / tau1 * near))
        effects[slot, 5] = -factor * point[3] * (second_hump - time * time / tau2 * far)
        effects[slot, 6] = factor
    sums, totals, cost = bond_sums(effects, annuities, places, amounts), np.zeros((6, 7)), 0.0
    for bond in range(len(weights)):
        # Errors are valued at settlement, or a wild overnight rate could shrink them all.
        settled = effects[places[bond, 0]]
        sums[bond, 6] /= settled[6]
        for row in range(6):
            sums[bond, row] = (sums[bond, row] - sums[bond, 6] * settled[row]) / settled[6]
        cost += weights[bond] * sums[bond, 6] ** 2
        for row in range(6):
            weighted = weights[bond] * sums[bond, row]
            for column in range(row, 7):
                totals[row, column] += weighted * sums[bond, column]
    for row in range(1, 4):
        cost += stiffness * point[row] ** 2
        totals[row, row] += stiffness
        totals[row, 6] += stiffness * point[row]
    away = point[4] - _USUAL_LOG_TAU1
    totals[4, 4] += pull * cost
    totals[4, 6] += pull * cost * away
    for row in range(6):
        for column in range(7):
            system[row, column] = totals[min(row, column), max(row, column)]
    return cost * np.exp(pull * away**2)


@kernel
def _descend(bonds: DayOfBonds, point: Floats, bounds: Floats, stiffness: float) -> float:
    """Levenberg-Marquardt within the bounds, from `point`, which it moves. Returns the cost there."""
    system, trial_system, matrix, step = np.empty((6, 7)), np.empty((6, 7)), np.empty((6, 6)), np.empty(6)
    cost, damping = _linearise(bonds, point, _TAU1_PULL, stiffness, system), 1e-7
    for attempt in range(200):
        for row in range(6):
            # The betas settle first; after that a decay parameter is held only where it presses on a bound.
            is_held = False
            if row >= 4:
                is_held = attempt < 2 or point[row] == bounds[int(system[row, 6] <= 0.0), row - 4]
            for column in range(6):
                matrix[row, column] = 0.0 if is_held else system[row, column]
            matrix[row, row] = 1.0 if is_held else system[row, row] * (1.0 + damping) + 1e-18
            step[row] = 0.0 if is_held else system[row, 6]
        if not solve_in_place(matrix, step):
            break
        for row in range(6):
            step[row] = point[row] - step[row]
            if row >= 4:
                step[row] = min(max(step[row], bounds[0, row - 4]), bounds[1, row - 4])
        trial_cost = _linearise(bonds, step, _TAU1_PULL, stiffness, trial_system)
        if trial_cost < cost:
            is_settled = attempt >= 2 and cost - trial_cost < 1e-7 * cost
            cost, damping = trial_cost, damping / 5.0
            system, trial_system = trial_system, system
            for row in range(6):
                point[row] = step[row]
            if is_settled:
                break
        else:
            damping = max(damping * 8.0, 1e-9)
            if damping > 1e4:
                break
    return cost


def _fit_day(bonds: DayOfBonds, stiffness: float) -> list[float]:
    """A row of `SvenssonFits` after the date, or nothing."""
    points = [np.array([0.03, 0, 0, 0, *start]) for start in _LOG_TAU_STARTS]
    costs = np.array([_descend(bonds, point, _LOG_TAU_BOUNDS, stiffness) for point in points])
    if not np.isfinite(costs).any():
        return []
    best, lives = points[np.nanargmin(costs)], bonds.maturities
    rmse = 1e4 * np.sqrt(_linearise(bonds, best, 0.0, 0.0, np.empty((6, 7))) / bonds.weights.sum())
    return [*100 * best[:4], *np.exp(best[4:]), lives.min(), lives.max(), rmse]


def fit_svensson(
    flows: CashFlows, date: Values, clean_price: Values, *, weight: Values = 1.0, stiffness: float = 0.0
) -> SvenssonFits:
    """Least squares in price errors over duration, from several starts. A date needs eight bonds.

    `stiffness` times the squares of the slope and the two humps is added to the squared yield errors. It holds
    the curve where no bond does.
    """
    fits = fit_each_day(partial(_fit_day, stiffness=float(stiffness)), flows, date, clean_price, weight)
    fits = {day: row for day, row in fits.items() if row}
    return SvenssonFits(as_dates(list(fits)), *np.reshape(list(fits.values()), (-1, 9)).T)
