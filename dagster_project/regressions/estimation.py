"""Fits a study on whichever of its regressors are there."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dagster_project.regressions.formulas import NotLoadedError, parse
from dagster_project.regressions.samples import Sample
from pricing.least_squares import estimates, within

# A regressor known less often than this, beside the best known, costs more observations than it is worth.
_LEAST_COVERAGE = 0.75
_SPARE_OBSERVATIONS = 5


@dataclass
class Fit:
    rows: list[dict[str, Any]] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)  # regressor -> why
    failure: str | None = None


def _known_regressors(
    sample: Sample, has_dependent: NDArray[np.bool_], fit: Fit
) -> dict[str, NDArray[np.float64]]:
    columns = {}
    for label, formula in sample.spec.regressors.items():
        try:
            columns[label] = sample.column(parse(formula))
        except NotLoadedError as error:
            fit.left_out[label] = f"{error} is not loaded"
    coverage = {label: np.isfinite(values[has_dependent]).mean() for label, values in columns.items()}
    for label, share in coverage.items():
        if not share or share < _LEAST_COVERAGE * max(coverage.values()):
            fit.left_out[label] = f"it is known on only {share:.0%} of the sample"
            del columns[label]
    return columns


def _independent(
    regressors: dict[str, NDArray[np.float64]], groups: NDArray[np.intp], fit: Fit
) -> dict[str, NDArray[np.float64]]:
    """Each regressor that adds something to the effects and to those before it."""
    kept, directions = dict[str, NDArray[np.float64]](), list[NDArray[np.float64]]()
    for label, values in regressors.items():
        residual = within(values, groups)
        for direction in directions:
            residual = residual - direction * (direction @ residual)
        size, has_room = np.linalg.norm(residual), len(groups) > groups.max() + 1 + len(kept)
        if has_room and size <= 1e-8 * np.linalg.norm(values):
            fit.left_out[label] = "it does not vary apart from the other regressors"
        else:
            kept[label] = values
            directions += [residual / size] if has_room else []
    return kept


def fit_regression(sample: Sample, dependent: str) -> Fit:
    fit = Fit()
    try:
        explained = sample.column(parse(dependent))
    except NotLoadedError as error:
        return Fit(failure=f"{error} is not loaded")
    if np.isnan(explained).all():
        return Fit(failure="its dependent variable has no observations")
    known = _known_regressors(sample, np.isfinite(explained), fit)
    used = np.logical_and.reduce([np.isfinite(values) for values in (explained, *known.values())])
    groups, count = sample.groups(used), int(used.sum())
    regressors = {label: values[used] for label, values in known.items()}
    regressors = _independent(regressors, groups, fit) if count else regressors
    size = int(groups.max(initial=0)) + 1 + len(regressors)
    if not regressors:
        fit.failure = "none of its regressors can be used"
    elif count < size + _SPARE_OBSERVATIONS:
        fit.failure = f"{count} observations are too few for {size} coefficients"
    else:
        has_effects, dates = sample.spec.fixed_effects is not None, sample.dates[used]
        # Many lags on few observations make Newey-West errors far too small.
        lags = min(sample.spec.lags, count // 10)
        figures = estimates(
            explained[used],
            list(regressors.values()),
            groups if has_effects else None,
            lags,
            sample.clusters(used),
        )
        extent = {"observation_count": count, "first_date": dates.min(), "last_date": dates.max()}
        extent["errors"] = "clustered" if sample.spec.is_clustered else "newey_west"
        fit.rows = [
            {"regressor": label, **{name: values[place] for name, values in figures.items()}, **extent}
            for place, label in enumerate(regressors if has_effects else ["constant", *regressors])
        ]
    return fit
