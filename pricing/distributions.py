"""Statistics of a whole history. They are taken at every publish, and sorted arrays are the quickest way."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_QUANTILES = {"lowest": 0, "q1": 0.25, "median": 0.5, "q3": 0.75, "highest": 1}


def describe(samples: NDArray[np.float64]) -> dict[str, Any]:
    """Count, mean, deviation and quartiles along the last axis, passing over NaN. Order does not matter."""
    ordered = np.sort(np.asarray(samples, float))  # NaN comes last
    is_known = ~np.isnan(ordered)
    count = is_known.sum(axis=-1, keepdims=True)
    last = np.maximum(count - 1, 0)
    place = last * np.array(list(_QUANTILES.values()))
    below, above = (np.take_along_axis(ordered, end(place).astype(int), -1) for end in (np.floor, np.ceil))
    # Measured from the lowest, equal values have a deviation of exactly zero.
    excess = ordered - ordered[..., :1]
    with np.errstate(invalid="ignore"):
        mean_excess = excess.sum(axis=-1, keepdims=True, where=is_known) / count
        variance = np.square(excess - mean_excess).sum(axis=-1, keepdims=True, where=is_known) / last
    moments = {"count": count, "mean": ordered[..., :1] + mean_excess, "deviation": np.sqrt(variance)}
    quantiles = zip(_QUANTILES, (below + place % 1 * (above - below)).T, strict=True)
    return {name: column.T[0] for name, column in moments.items()} | dict(quantiles)
