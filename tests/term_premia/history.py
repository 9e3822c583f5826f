"""Nelson-Siegel curves from 1961, and their premia without principal components or prices of risk."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import lfilter

YEARS = (1, 2, 3, 5, 7, 10, 15, 20, 30)
# Month ends, and then each day from the last of them.
ENDS = pd.date_range("1961-06-30", "1990-12-31", freq="ME")
DAYS = ENDS.union(pd.bdate_range("1991-01-01", "1991-02-08"))
# The shocks are so small that convexity, which these curves lack, is under 0.1 bp.
_SHOCKS = np.random.default_rng(1).standard_normal((len(DAYS), 3)) * [0.02, 0.05, 0.08]
BETAS = pd.DataFrame(lfilter([1], [1, -0.9], _SHOCKS, axis=0) + np.array([6, -2, 1]), DAYS)


def loadings(years):
    slope = (1 - np.exp(-years / 2)) / (years / 2)
    return np.array([1, slope, slope - np.exp(-years / 2)])


def curve_file():
    """The columns of the Federal Reserve's file."""
    yields = {f"SVENY{years:02}": (BETAS @ loadings(years)).round(4) for years in YEARS}
    return BETAS.add_prefix("BETA").assign(BETA3=0.0, **yields, TAU1=2.0, TAU2=-999.99).rename_axis("Date")


def fed_funds_file():
    one_month = (BETAS @ loadings(1 / 12)).resample("MS").last()
    return ((one_month - 0.3) / 0.9).rename("FEDFUNDS").rename_axis("observation_date")


@cache
def expected_rate(day, years, last_month):
    """The mean of the one-month rates that an autoregression of the betas forecasts."""
    ends = BETAS[:last_month].resample("MS").last().to_numpy()
    mean = ends.mean(axis=0)
    step = np.linalg.lstsq(np.column_stack([ends[:-1], np.ones(len(ends) - 1)]), ends[1:])[0][:3]
    today = BETAS.loc[day].to_numpy() - mean
    ahead = [today @ np.linalg.matrix_power(step, n) for n in range(12 * years)]
    return (mean + np.mean(ahead, axis=0)) @ loadings(1 / 12)


def zero_rate(day, years):
    return BETAS.loc[day] @ loadings(years)
