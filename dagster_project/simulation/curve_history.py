"""The Federal Reserve Board's curve and the fed funds rate from 1961, on the true Treasury curves."""

from typing import Any

import numpy as np
import pandas as pd

from dagster_project.simulation.rates import DECAY_YEARS, Array, Rates, zero_rate

_YEARS = (1, 2, 3, 5, 7, 10, 15, 20, 30)


def _month_ends(rates: Rates) -> Array:
    return pd.date_range("1961-06-30", rates.planted.last_day, freq="BME").to_numpy("datetime64[D]")


def curve_table(rates: Rates, market_days: Array) -> pd.DataFrame:
    """Before the market's own days it has month ends only, which is all that the estimate needs."""
    ends = _month_ends(rates)
    days = np.concatenate([ends[ends < market_days[0]], market_days])
    betas = {f"BETA{number}": (100 * beta).round(8) for number, beta in enumerate(rates.factors(days))}
    yields = {f"SVENY{years:02}": (100 * rates.treasury_zero(days, years)).round(4) for years in _YEARS}
    return pd.DataFrame({"Date": days, **betas, "BETA3": 0, **yields, "TAU1": DECAY_YEARS, "TAU2": -999.99})


def fed_funds_table(rates: Rates) -> pd.DataFrame:
    ends = _month_ends(rates)
    one_month = (100 * rates.treasury_zero(ends, 1 / 12)).round(2)
    return pd.DataFrame({"observation_date": ends.astype("datetime64[M]"), "FEDFUNDS": one_month})


def true_term_premium_pct(rates: Rates, date: Any, years: int) -> Array:
    """The zero rate less the mean of the one-month rates that are expected over its term."""
    ahead = np.arange(12 * years)[:, None] * 365.25 / 12
    expected = zero_rate(rates.expected_factors(date, ahead), 1 / 12).mean(axis=0)
    return np.asarray(100 * (rates.treasury_zero(date, years) - expected))
