"""The rows of a regression, and any variable's values on them."""

import ast
import math
from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dagster_project.regressions import formulas
from dagster_project.regressions.formulas import NotLoadedError
from dagster_project.regressions.spec import Regression
from pricing import BOND_MARKET
from pricing.least_squares import Clusters

_FRESH_DAYS = 6
# A row that is further from the one before it follows a hole in the data, and has no lag. Lives are quarterly.
_LONGEST_STEP_DAYS = {"frn_lives": 120}
_LONGEST_MONTH_DAYS = 50


def calendar_rows(sample: str, known: list["pd.Series[float]"]) -> pd.DataFrame:
    """Market days, Fridays or month ends, over the time that these variables span."""
    if not known:
        return pd.DataFrame({"date": pd.DatetimeIndex([]), "entity": 0})
    first, last = min(series.index[0] for series in known), max(series.index[-1] for series in known)
    if sample == "daily":
        return pd.DataFrame({"date": pd.DatetimeIndex(BOND_MARKET.days(first, last)), "entity": 0})
    days = pd.date_range(first, last + pd.Timedelta(days=3))
    return pd.DataFrame(
        {"date": days[days.day_of_week == 4 if sample == "weekly" else days.is_month_end], "entity": 0}
    )


def latest(series: "pd.Series[float]", wanted: Any, fresh_days: int = _FRESH_DAYS) -> Any:
    """The last value up to each date, until the next is due. A daily one serves for `fresh_days` more."""
    observed = series.index.to_numpy("datetime64[D]")
    spacing = np.median(np.diff(observed).astype(int)) if len(observed) > 1 else 0
    place = np.searchsorted(observed, wanted, side="right") - 1
    is_current = (place >= 0) & ((wanted - observed[place]).astype(int) <= max(fresh_days, 1.02 * spacing - 1))
    # Months differ in length, so by days alone one month's end would often serve for the next.
    months, day = max(math.ceil(spacing / 31), 1), pd.Timedelta(days=1)
    due = pd.DatetimeIndex(observed) + day + pd.DateOffset(months=months) - day
    is_current &= wanted < due.to_numpy("datetime64[D]")[place]
    return np.where(is_current, series.to_numpy()[place], np.nan)


class Sample:
    """`rows` has date and entity, in the order of entity and date, and a panel's own variables."""

    def __init__(
        self, spec: Regression, rows: pd.DataFrame, variables: Mapping[str, "pd.Series[float]"]
    ) -> None:
        self.spec, self._rows, self._variables = spec, rows, variables
        self.dates = rows.date.to_numpy("datetime64[D]")
        start, end = np.array([spec.start or "1900-01-01", spec.end or "2200-01-01"], "datetime64[D]")
        self._is_studied = (start <= self.dates) & (self.dates <= end)
        self._variable = cache(self._values_of)  # each dependent variable asks for every regressor

    def _values_of(self, name: str) -> Any:
        if name in self._rows and name not in ("date", "entity"):
            return self._rows[name].astype(float).to_numpy()
        if name not in self._variables:
            raise NotLoadedError(name)
        return latest(self._variables[name], self.dates, 0 if self.spec.sample == "daily" else _FRESH_DAYS)

    @cached_property
    def _has_previous(self) -> Any:
        steps = np.diff(self.dates, prepend=self.dates[:1]).astype(int)
        longest = _LONGEST_STEP_DAYS.get(self.spec.sample, _LONGEST_MONTH_DAYS)
        return self._rows.entity.duplicated().to_numpy() & (steps <= longest)

    def _lag(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.where(self._has_previous, np.roll(values, 1), np.nan)

    def column(self, formula: ast.expr) -> NDArray[np.float64]:
        """NaN where it is unknown, or outside the study's dates."""
        functions = {
            "log": np.log,
            "lag": self._lag,
            "constant": lambda number: np.full(len(self.dates), float(number)),
        }
        with np.errstate(all="ignore"):
            values = formulas.evaluate(formula, self._variable, functions)  # type: ignore[arg-type]
            values = values - self._lag(values) if self.spec.changes else values
        return np.where(np.isfinite(values) & self._is_studied, values, np.nan)

    def clusters(self, used: NDArray[np.bool_]) -> Clusters | None:
        """Numbers the used rows by date and by security, if the study clusters its errors."""
        if not self.spec.is_clustered:
            return None
        return pd.factorize(self.dates[used].astype(int))[0], pd.factorize(self._rows.entity[used])[0]

    def groups(self, used: NDArray[np.bool_]) -> NDArray[np.intp]:
        """Numbers the used rows by their fixed effect; all 0 if the study has none."""
        if self.spec.fixed_effects is None:
            return np.zeros(used.sum(), np.intp)
        day_of_row, days = pd.factorize(self.dates[used].astype(int))
        unit = "Y" if self.spec.fixed_effects == "year" else "M"
        periods = days.astype("datetime64[D]").astype(f"datetime64[{unit}]")
        return np.unique(periods, return_inverse=True)[1][day_of_row]
