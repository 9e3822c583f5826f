"""The months on which the model is estimated, and when they are too few."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

import pricing

# The New York Fed's sample begins here. One that begins in 1990 gives quite other premia.
_FIRST_MONTH, _FIRST_ESTIMATE = np.datetime64("1961-06"), np.datetime64("1989-12")
_MOST_MISSING_MONTHS = 3
_LAST_WEEK_DAYS = 7
_TOO_EARLY = "the model needs the months from June 1961 to at least December 1989"
_TOO_FEW = (
    f"over {_MOST_MISSING_MONTHS} month ends since June 1961 lack the Federal Reserve's curve; "
    "load the whole of its feds200628.csv"
)
_NO_FED_FUNDS = "the fed funds rate of {} is not loaded; add FEDFUNDS to fred_series, or load it from 1961 on"


def last_ended_month(days: Any) -> Any:
    """A month has ended on its last calendar day."""
    return (days + 1).astype("datetime64[M]") - 1


@dataclass(frozen=True)
class MonthlyHistory:
    months: Any
    curves: Any  # each month's last zero rates, at 1 to 120 months
    fed_funds: Any
    first_without_fed_funds: Any

    @classmethod
    def of(cls, days: Any, curves: Any, fed_funds: pd.DataFrame) -> Self:
        """A month counts if it has a curve in its last week."""
        months = days.astype("datetime64[M]")
        is_last = np.append(months[1:] > months[:-1], True)
        counts = (
            is_last & ((days + _LAST_WEEK_DAYS).astype("datetime64[M]") > months) & (months >= _FIRST_MONTH)
        )
        rates = fed_funds.set_index("month").rate_pct.reindex(months[counts]).to_numpy(float)
        wanted = _FIRST_MONTH + np.arange(len(fed_funds) + 1)
        lacking = np.setdiff1d(wanted, fed_funds.month.to_numpy("datetime64[M]"))[0]
        return cls(months[counts], curves[counts], rates, lacking)

    def missing_count(self, last_month: Any) -> int:
        return int((last_month - _FIRST_MONTH).astype(int) + 1 - np.sum(self.months <= last_month))

    def why_no_model(self, last_month: Any, *, may_lack_late_fed_funds: bool = False) -> str | None:
        if last_month < _FIRST_ESTIMATE:
            return _TOO_EARLY
        if self.missing_count(last_month) > _MOST_MISSING_MONTHS:
            return _TOO_FEW
        if self.first_without_fed_funds < (_FIRST_ESTIMATE if may_lack_late_fed_funds else last_month):
            return _NO_FED_FUNDS.format(self.first_without_fed_funds)
        return None

    def model(self, last_month: Any) -> pricing.AffineModel:
        """The last month's fed funds rate is left out, since it is published after the month has ended."""
        months = self.months[self.months <= last_month]
        fed_funds = np.where(months < last_month, self.fed_funds[: len(months)], np.nan)
        return pricing.fit_affine_model(months, self.curves[: len(months)], fed_funds_pct=fed_funds)
