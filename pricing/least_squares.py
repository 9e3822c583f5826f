"""Least squares with Newey-West or clustered errors. Group effects are taken out as means."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pricing._arrays import Floats

Clusters = tuple[NDArray[np.intp], NDArray[np.intp]]  # two numberings of the rows, each from 0


def within(values: Floats, groups: NDArray[np.intp]) -> Floats:
    """Each value less the mean of its group. Groups are numbered from 0, and none is empty."""
    return values - (np.bincount(groups, values) / np.bincount(groups))[groups]


def _two_way_variance(influence: Floats, clusters: Clusters) -> Floats:
    """By Cameron, Gelbach and Miller. Each pair of clusters is one row, as a date and a security are."""
    from statsmodels.stats.sandwich_covariance import S_crosssection

    by_first, by_second, by_row = (
        np.diag(np.atleast_2d(S_crosssection(influence, numbers))) * (numbers.max() + 1) / numbers.max()
        for numbers in (*clusters, np.arange(len(influence)))
    )
    both = by_first + by_second - by_row
    return np.where(both > 0, both, np.maximum(by_first, by_second))  # it can be negative in a small sample


def estimates(
    explained: Floats,
    regressors: list[Floats],
    groups: NDArray[np.intp] | None,
    lags: int,
    clusters: Clusters | None,
) -> dict[str, Any]:
    """A figure for each regressor, and first for a constant if there are no `groups`."""
    from scipy.special import stdtr  # a run with nothing to do need not import these
    from statsmodels.stats.sandwich_covariance import S_hac_simple

    count, total = len(explained), np.var(explained, ddof=1)
    if groups is None:
        columns, effect_count = [np.ones(count), *regressors], 0
    else:  # by the Frisch-Waugh-Lovell theorem, the slopes and their errors are those of a fit with dummies
        columns, effect_count = [within(values, groups) for values in regressors], int(groups.max()) + 1
        explained = within(explained, groups)
    # Dollars beside ratios would lose the small coefficients to rounding.
    scale = np.array([np.abs(column).max() for column in columns])
    basis, triangle = np.linalg.qr(np.array(columns).T / scale)
    to_coefficients, loadings = np.linalg.inv(triangle) / scale[:, None], explained @ basis
    residuals, freedom = explained - basis @ loadings, count - len(columns) - effect_count
    scores = S_hac_simple(basis * residuals[:, None], lags) * count / freedom
    coefficients = to_coefficients @ loadings
    with np.errstate(all="ignore"):
        errors = newey_west = np.sqrt(np.diag(to_coefficients @ scores @ to_coefficients.T))
        test_freedom = freedom
        if clusters:
            influence = basis * residuals[:, None] @ to_coefficients.T
            errors = np.sqrt(_two_way_variance(influence, clusters) * (count - 1) / freedom)
            test_freedom = min(int(numbers.max()) for numbers in clusters)
        unexplained = residuals @ residuals
        # Without a regressor, the squared residuals grow by its coefficient squared over its leverage.
        without = unexplained + coefficients**2 / np.square(to_coefficients).sum(axis=1)
        marginal = (without / (freedom + 1) - unexplained / freedom) / total
        marginal[: len(columns) - len(regressors)] = np.nan
        figures = {
            "coefficient": coefficients,
            "standard_error": errors,
            "t_stat": coefficients / errors,
            "newey_west_t_stat": coefficients / newey_west,
            "p_value": 2 * stdtr(test_freedom, -np.abs(coefficients / errors)),
            "adj_r2": np.full(len(columns), 1 - unexplained / freedom / total),
            "marginal_adj_r2": marginal,
        }
    return {name: np.where(np.isfinite(values), values, np.nan) for name, values in figures.items()}
