"""Swap quotes between their tenors."""

from typing import Any

import numpy as np
import pandas as pd

from dagster_project.engine.batch import Batch
from models import market

# Covers five business days, across any holidays.
CARRY_DAYS = 14


def sound_swaps(batch: Batch, index: str, days_before: int = 0) -> pd.DataFrame:
    swaps = market.swap_rates.c
    return batch.rows(
        market.swap_rates, swaps.rate_index == index, swaps.set_aside_reason.is_(None), days_before=days_before
    )


def interpolated(quotes: pd.DataFrame, dates: Any, years: Any) -> Any:
    """rate_pct, linear between a day's tenors and flat outside them. NaN on a day without quotes."""
    rates, terms = np.full(len(dates), np.nan), np.asarray(years, dtype=float)
    wanted = pd.Series(terms).groupby(np.asarray(dates, dtype="datetime64[ms]")).indices
    for date, day in quotes[quotes.date.isin(wanted)].sort_values("tenor_years", kind="stable").groupby("date"):
        rates[wanted[date]] = np.interp(terms[wanted[date]], day.tenor_years, day.rate_pct)
    return rates
