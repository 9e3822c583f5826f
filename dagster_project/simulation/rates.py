"""The true curves: three Nelson-Siegel factors that wander about their means."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

import pricing
from dagster_project.simulation.planted import Planted

Array = NDArray[Any]

DECAY_YEARS = 2.0
_FIRST_DAY = np.datetime64("1961-01-01")
# Level, slope and curvature.
_MEANS, _DAILY_SHOCKS, _PERSISTENCE = (0.046, -0.012, -0.005), (3.5e-4, 3e-4, 6e-4), 0.997


def wander(random: np.random.Generator, count: int, shock: float, persistence: float) -> Array:
    path: Array = lfilter([shock], [1, -persistence], random.standard_normal(count))
    return path


def zero_rate(factors: list[Array], years: Any) -> Array:
    level, slope, curvature = factors
    x = np.maximum(years, 1e-9) / DECAY_YEARS
    loading = -np.expm1(-x) / x
    return np.asarray(level + slope * loading + curvature * (loading - np.exp(-x)))


class Rates:
    def __init__(self, planted: Planted) -> None:
        self.planted = planted
        self._start = np.datetime64(planted.first_day) - 32 * 366
        count = int((np.datetime64(planted.last_day) - self._start).astype(int)) + 400
        # A stream for each factor, so that a longer market has the same past.
        self._factors = [
            mean + wander(np.random.default_rng([planted.seed, factor]), count, shock, _PERSISTENCE)
            for factor, (mean, shock) in enumerate(zip(_MEANS, _DAILY_SHOCKS, strict=True))
        ]
        # The years before those wander backwards from the same means, which is the same process.
        self._earlier_count = max(int((self._start - _FIRST_DAY).astype(int)), 0)
        for factor, (mean, shock) in enumerate(zip(_MEANS, _DAILY_SHOCKS, strict=True)):
            random = np.random.default_rng([planted.seed, factor, 1961])
            earlier = mean + wander(random, self._earlier_count, shock, _PERSISTENCE)
            self._factors[factor] = np.concatenate([earlier[::-1], self._factors[factor]])
        self._richness = wander(
            np.random.default_rng([planted.seed, 3]), count, planted.richness_shock_bp, 0.99
        )

    def _place(self, date: Any) -> Array:
        return (np.asarray(date, "datetime64[D]") - self._start).astype(int)

    def factors(self, date: Any) -> list[Array]:
        place = self._place(date) + self._earlier_count
        return [factor[place] for factor in self._factors]

    def expected_factors(self, date: Any, days_ahead: Any) -> list[Array]:
        pairs = zip(_MEANS, self.factors(date), strict=True)
        return [mean + (factor - mean) * _PERSISTENCE**days_ahead for mean, factor in pairs]

    def treasury_zero(self, date: Any, years: Any) -> Array:
        return zero_rate(self.factors(date), years)

    def richness(self, date: Any, years: Any) -> Array:
        planted, overnight = self.planted, self.treasury_zero(date, 0.0) - _MEANS[0] - _MEANS[1]
        level = (
            planted.richness_bp
            + planted.richness_bp_a_point * 100 * overnight
            + self._richness[self._place(date)]
        )
        return (level + planted.richness_bp_a_year * np.asarray(years)) / 1e4

    def riskfree_zero(self, date: Any, years: Any) -> Array:
        return np.asarray(self.treasury_zero(date, years) + self.richness(date, years))

    def discount(self, date: Any, paid: Any) -> Array:
        """On the Treasury curve of `date`."""
        years = (np.asarray(paid, "datetime64[D]") - np.asarray(date, "datetime64[D]")).astype(float) / 365
        return np.asarray(np.exp(-self.treasury_zero(date, years) * years))

    def par_yield_pct(self, date: Array, years: float, less: float = 0.0) -> Array:
        times = np.arange(years, 0, -0.5)
        factors = np.exp((less - self.treasury_zero(date[:, None], times)) * times)
        return np.asarray(100 * (1 - factors[:, 0]) / (factors * np.minimum(times, 0.5)).sum(axis=1))

    def bill_basis_pct(self, date: Array, quarters: int) -> Array:
        """The fair spread of the overnight rate over the mean of the weekly 13-week bill rates."""
        day, weeks, ends = (
            date[:, None],
            np.arange(13 * quarters) / 52 + 0.5 / 52,
            np.arange(1, quarters + 1) / 4,
        )
        growth = np.exp(
            self.treasury_zero(day, weeks + 0.25) * (weeks + 0.25) - self.treasury_zero(day, weeks) * weeks
        )
        bills = (growth - 1).reshape(len(date), quarters, 13).mean(axis=2)
        factors = np.exp(-self.riskfree_zero(day, ends) * ends)
        return 400 * 360 / 365 * (1 - factors[:, -1] - (bills * factors).sum(axis=1)) / factors.sum(axis=1)

    def overnight_pct(self, date: Array) -> Array:
        return (100 * self.riskfree_zero(date, 0.0) * 360 / 365).round(2)

    def swap_rate_pct(self, date: Array, tenor_years: Array) -> Array:
        """A row a date and a column a tenor."""
        years, step = np.concatenate(([0], np.geomspace(0.02, 32, 60))), 1e-5
        day = date[:, None]
        zero = self.riskfree_zero(day, years)
        forward = zero + years * (self.riskfree_zero(day, years + step) - zero) / step
        curves = pricing.Curves.from_nodes(
            np.repeat(date, len(years)), np.tile(years, len(date)), 100 * zero.ravel(), 100 * forward.ravel()
        )
        rates = pricing.swap_rate(curves, np.repeat(date, len(tenor_years)), np.tile(tenor_years, len(date)))
        return rates.reshape(len(date), -1)
