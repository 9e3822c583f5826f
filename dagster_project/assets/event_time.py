"""A daily measure lined up on the start of each auction cycle."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import fdtrc

from dagster_project.assets.distributions import describe

_FEWEST_CYCLES = 5


def paths_around(windows: pd.DataFrame, observed: pd.DataFrame) -> tuple[NDArray[Any], NDArray[Any]]:
    """The event days, and a row of values on them for each cycle that has any."""
    first, last, day_zero = (
        windows[name].to_numpy()[:, None] for name in ("first_event_day", "last_event_day", "day_zero")
    )
    days, numbers = np.arange(first.min(), last.max() + 1), observed.market_day_number.to_numpy()
    by_number = np.full(numbers.max() + 2, np.nan)  # its ends are NaN, for the days beyond them
    by_number[numbers] = observed.value_bp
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
    contrasts = np.diff(means[~np.isnan(means).any(axis=1)], axis=1)
    count, size = contrasts.shape
    if count < _FEWEST_CYCLES or np.linalg.matrix_rank(np.cov(contrasts.T), tol=1e-12) < size:
        return np.nan, np.nan
    t_squared = count * contrasts.mean(axis=0) @ np.linalg.solve(np.cov(contrasts.T), contrasts.mean(axis=0))
    f_stat = (count - size) / (size * (count - 1)) * t_squared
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
