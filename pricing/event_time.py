"""Statistics in event time: a daily measure lined up on auction cycles or other events."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pricing._arrays import Floats, Ints
from pricing.distributions import describe

_FEWEST_CYCLES, _FEWEST_PLACEBOS = 5, 19


def paths_around(
    day_zero: Ints, first_event_day: Ints, last_event_day: Ints, day_numbers: Ints, values: Floats
) -> tuple[Ints, Floats]:
    """The event days, and a row of values on them for each event that has any. All days are market days."""
    first, last, day_zero = first_event_day[:, None], last_event_day[:, None], day_zero[:, None]
    days = np.arange(first.min(), last.max() + 1)
    by_number = np.full(day_numbers.max() + 2, np.nan)  # its ends are NaN, for the days beyond them
    by_number[day_numbers] = values
    paths = np.where((first <= days) & (days <= last), by_number.take(day_zero + days, mode="clip"), np.nan)
    return days, paths[~np.isnan(paths).all(axis=1)]


def _stretch_means(days: NDArray[Any], paths: NDArray[Any]) -> NDArray[Any]:
    """Each cycle's mean over each quarter of the usual cycle: long and just before, just and long after."""
    is_known = ~np.isnan(paths)
    reach = np.median((np.abs(days) * is_known).max(axis=1))
    quarter = np.where(np.abs(days) <= reach, np.digitize(days, [-reach / 2, 0, reach / 2]), -1)
    with np.errstate(invalid="ignore"):
        return np.column_stack(
            [
                np.nansum(paths[:, quarter == number], axis=1) / is_known[:, quarter == number].sum(axis=1)
                for number in range(4)
            ]
        )


def _flatness(means: NDArray[Any]) -> tuple[float, float]:
    """Days of one cycle are far from independent, so each cycle counts as one observation of four means."""
    from scipy.special import fdtrc  # a run with nothing to do need not import it

    contrasts = np.diff(means[~np.isnan(means).any(axis=1)], axis=1)
    count, size = contrasts.shape
    if count < _FEWEST_CYCLES or np.linalg.matrix_rank(np.cov(contrasts.T), tol=1e-12) < size:
        return np.nan, np.nan
    # Hotelling's test. The one in statsmodels imports scipy.stats, which adds a second to every run.
    mean = contrasts.mean(axis=0)
    f_stat = count * mean @ np.linalg.solve(np.cov(contrasts.T), mean) * (count - size) / (size * (count - 1))
    return f_stat, fdtrc(size, count - size, f_stat)


def across_cycles(days: NDArray[Any], paths: NDArray[Any]) -> dict[str, Any]:
    """Each event day's statistics, and the test that the cycle is flat."""
    is_observed = ~np.isnan(paths).all(axis=0)
    found = describe(paths.T[is_observed])
    f_stat, p_value = _flatness(_stretch_means(days, paths))
    return {
        "event_day": days[is_observed],
        **{f"{name}_bp": found[name] for name in ("mean", "q1", "median", "q3")},
        "standard_error_bp": found["deviation"] / np.sqrt(found["count"]),
        "cycle_count": found["count"],
        "flat_f_stat": f_stat,
        "flat_p_value": p_value,
    }


def mean_and_error(paths: NDArray[Any], clusters: NDArray[Any]) -> tuple[Any, Any]:
    """Events of one date share its news, so each cluster, numbered from 0, counts as one observation."""
    from statsmodels.stats.sandwich_covariance import S_crosssection

    residuals, count = paths - paths.mean(axis=0), clusters.max() + 1
    variance = np.diag(S_crosssection(residuals, clusters)) / len(paths) ** 2 * count / (count - 1)
    return paths.mean(axis=0), np.where(variance > 0, np.sqrt(variance), np.nan)


def placebo_p_value(t_stats: Floats, placebo_t_stats: Floats) -> Floats:
    """For each column, the share of statistics at least as far from zero, among the placebos' and its own."""
    count = np.isfinite(placebo_t_stats).sum(axis=0)
    share = (1 + (abs(placebo_t_stats) >= abs(t_stats)).sum(axis=0)) / (1 + count)
    return np.where((count >= _FEWEST_PLACEBOS) & np.isfinite(t_stats), share, np.nan)
