"""Kernels that other kernels call: small linear systems, cubic splines and sums over payments."""

import numpy as np

from pricing._arrays import Floats, Ints
from pricing._jit import kernel

Weights = tuple[int, int, float, float, float, float]


@kernel
def solve_in_place(matrix: Floats, vector: Floats) -> bool:
    """Gaussian elimination, leaving the solution in `vector`. False if the matrix is singular.

    LAPACK through numba takes seconds to compile, and its last bits vary with the processor.
    """
    size = len(vector)
    for column in range(size):
        pivot = column
        for row in range(column + 1, size):
            if abs(matrix[row, column]) > abs(matrix[pivot, column]):
                pivot = row
        if not abs(matrix[pivot, column]) > 1e-300:
            return False
        for other in range(column, size):
            matrix[column, other], matrix[pivot, other] = matrix[pivot, other], matrix[column, other]
        vector[column], vector[pivot] = vector[pivot], vector[column]
        for row in range(column + 1, size):
            factor = matrix[row, column] / matrix[column, column]
            for other in range(column + 1, size):
                matrix[row, other] -= factor * matrix[column, other]
            vector[row] -= factor * vector[column]
    for row in range(size - 1, -1, -1):
        for other in range(row + 1, size):
            vector[row] -= matrix[row, other] * vector[other]
        vector[row] /= matrix[row, row]
    return True


@kernel
def slope_matrix(knots: Floats, joint: int) -> Floats:
    """The matrix that turns a natural cubic spline's values at its knots into its slopes there.

    With `joint` inside the knots, the part up to that knot is a natural spline of its own, and the rest
    continues it with the same slope. So the first part does not depend on the second.
    """
    size = len(knots)
    slopes = np.zeros((size, size))
    upper = np.zeros(size)
    if size == 1:
        return slopes
    for row in range(size):
        left = 1.0 / (knots[row] - knots[row - 1]) if row > 0 else 0.0
        right = 1.0 / (knots[row + 1] - knots[row]) if row < size - 1 and (row != joint or row == 0) else 0.0
        diagonal = 2.0 * (left + right)
        slopes[row, row] = 3.0 * (left * left - right * right)
        if row < size - 1:
            slopes[row, row + 1] = 3.0 * right * right
        if row > 0:
            slopes[row, row - 1] = -3.0 * left * left
            diagonal -= left * upper[row - 1]
            for column in range(size):
                slopes[row, column] -= left * slopes[row - 1, column]
        upper[row] = right / diagonal
        for column in range(size):
            slopes[row, column] /= diagonal
    for row in range(size - 2, -1, -1):
        for column in range(size):
            slopes[row, column] -= upper[row] * slopes[row + 1, column]
    return slopes


@kernel
def multiply(matrix: Floats, vector: Floats) -> Floats:
    product = np.zeros(matrix.shape[0])
    for row in range(matrix.shape[0]):
        for column in range(matrix.shape[1]):
            product[row] += matrix[row, column] * vector[column]
    return product


@kernel
def hermite_weights(knots: Floats, time: float) -> Weights:
    """The knots around `time`, then the weights of their values and of their slopes. Linear outside."""
    low, high = 0, len(knots) - 1
    if time <= knots[low]:
        return low, low, 1.0, 0.0, time - knots[low], 0.0
    if time >= knots[high]:
        return high, high, 1.0, 0.0, time - knots[high], 0.0
    while high - low > 1:
        middle = (low + high) // 2
        if knots[middle] <= time:
            low = middle
        else:
            high = middle
    width = knots[high] - knots[low]
    x = (time - knots[low]) / width
    rise = x * x * (3.0 - 2.0 * x)
    return low, high, 1.0 - rise, rise, width * x * (1.0 - x) ** 2, width * x * x * (x - 1.0)


@kernel
def weighted_value(weights: Weights, values: Floats, slopes: Floats) -> float:
    low, high, a, b, c, d = weights
    return float(a * values[low] + b * values[high] + c * slopes[low] + d * slopes[high])


@kernel
def spline_value(knots: Floats, values: Floats, slopes: Floats, time: float) -> float:
    return weighted_value(hermite_weights(knots, time), values, slopes)


@kernel
def spline_slope(knots: Floats, values: Floats, slopes: Floats, time: float) -> float:
    low, high, _, _, _, _ = hermite_weights(knots, time)
    if low == high:
        return float(slopes[low])
    width = knots[high] - knots[low]
    x = (time - knots[low]) / width
    chord = (values[high] - values[low]) / width
    return float(6 * x * (1 - x) * chord + (1 - x) * (1 - 3 * x) * slopes[low] + x * (3 * x - 2) * slopes[high])


@kernel
def add_sensitivity(knots: Floats, slopes: Floats, time: float, scale: float, gradient: Floats) -> None:
    """Add `scale` times the derivative of the spline at `time` by each knot's value. See `slope_matrix`."""
    low, high, a, b, c, d = hermite_weights(knots, time)
    gradient[low] += scale * a
    gradient[high] += scale * b
    for knot in range(len(knots)):
        gradient[knot] += scale * (c * slopes[low, knot] + d * slopes[high, knot])


@kernel
def bond_sums(effects: Floats, annuities: Ints, places: Ints, amounts: Floats) -> Floats:
    """From the effects of a unit paid on each day, those of each bond's payments. See `DayOfBonds`."""
    width = effects.shape[1]
    running, sums = np.empty((len(annuities) + 1, width)), np.empty((len(places), width))
    running[0] = 0.0
    for annuity in range(len(annuities)):
        shorter, slot = np.uint64(annuities[annuity, 0] + 1), np.uint64(annuities[annuity, 1])
        for column in range(width):
            running[annuity + 1, column] = running[shorter, column] + effects[slot, column]
    for bond in range(len(places)):
        cost, first = np.uint64(places[bond, 0]), np.uint64(places[bond, 1])
        last, coupons = np.uint64(places[bond, 2]), np.uint64(places[bond, 3] + 1)
        a, b, c, d = amounts[bond, 0], amounts[bond, 1], amounts[bond, 2], amounts[bond, 3]
        for column in range(width):
            sums[bond, column] = (
                a * effects[cost, column]
                + b * effects[first, column]
                + c * effects[last, column]
                + d * running[coupons, column]
            )
    return sums
