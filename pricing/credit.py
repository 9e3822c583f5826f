"""Default risk from CDS spreads (Fleckenstein and Longstaff, Treasury Richness, appendix A.3)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pricing._arrays import Dates, Flags, Floats, Ints, Values, aligned, as_dates, as_floats, group_offsets
from pricing._jit import kernel
from pricing._numerics import spline_value
from pricing.curves import Curves, locate, sorted_quotes

# Premiums accrue actual/360 and time is actual/365.
PREMIUM_DAY_COUNT = 365 / 360


@kernel
def _evaluate(
    offsets: Ints, knots: Floats, hazards: Floats, spreads: Floats, curve: Ints, years: Floats
) -> Floats:
    """Rows: cumulative hazard, hazard, spread."""
    out = np.full((3, len(years)), np.nan)
    for row in range(len(years)):
        if curve[row] < 0 or np.isnan(years[row]):
            continue
        first, last = offsets[curve[row]], offsets[curve[row] + 1] - 1
        node, start, total = first, 0.0, 0.0
        while node < last and knots[node] < years[row]:
            total += hazards[node] * (knots[node] - start)
            start = knots[node]
            node += 1
        out[0, row] = total + hazards[node] * (years[row] - start)
        out[1, row] = hazards[node]
        short_of_node = max(knots[node] - years[row], 0.0) / (knots[node] - start)
        out[2, row] = spreads[node] + short_of_node * (spreads[max(node - 1, first)] - spreads[node])
    return out


@dataclass(frozen=True)
class CreditCurves:
    """One curve a date. Hazard rates are constant and spreads linear between tenors, both flat outside."""

    dates: Dates
    _offsets: Ints
    _years: Floats
    _hazards: Floats
    _spreads: Floats

    @classmethod
    def from_nodes(cls, date: Values, tenor_years: Values, hazard_rate_pct: Values, spread_bp: Values) -> Self:
        """Curves from rows as in the `credit_curves` table; a hazard rate holds up to its tenor.

        An incomplete row is left out.
        """
        hazard, spread = as_floats(hazard_rate_pct), as_floats(spread_bp)
        is_whole = np.isfinite(hazard) & np.isfinite(spread)
        day, years, hazard = sorted_quotes(date, tenor_years, np.where(is_whole, hazard, np.nan))
        spread = sorted_quotes(date, tenor_years, np.where(is_whole, spread, np.nan))[2]
        return cls(*group_offsets(day), years, hazard / 100, spread / 1e4)

    def survival_probability(self, date: Values, years: Values) -> Floats:
        return as_floats(np.exp(-self._at(date, years)[0]))

    def hazard_rate_pct(self, date: Values, years: Values) -> Floats:
        return as_floats(100 * self._at(date, years)[1])

    def spread_bp(self, date: Values, years: Values) -> Floats:
        return as_floats(1e4 * self._at(date, years)[2])

    def _at(self, date: Values, years: Values) -> Floats:
        curve, time = aligned(locate(self.dates, date), as_floats(years))
        values = _evaluate(
            self._offsets, self._years, self._hazards, self._spreads, curve.ravel(), time.ravel()
        )
        return values.reshape(3, *time.shape)


@kernel
def _legs(discounts: Floats, step: float, hazard: float, survival: float) -> tuple[float, float, float]:
    """Over equal periods: the value of 1 a year until default, of 1 at default, and survival to the end."""
    annuity, protection, decay = 0.0, 0.0, np.exp(-hazard * step)
    for period in range(len(discounts) // 2):
        at_default = survival * (1.0 - decay) * discounts[2 * period]
        survival *= decay
        annuity += step * (survival * discounts[2 * period + 1] + at_default / 2.0)
        protection += at_default
    return annuity, protection, survival


@kernel
def _bootstrap(
    tenors: Floats, premiums: Floats, loss: float, knots: Floats, values: Floats, slopes: Floats
) -> Floats:
    """Hazard rates tenor by tenor, by the secant method. A negative one is returned, but counts as zero."""
    hazards = np.full(len(tenors), np.nan)
    start, survival, annuity, protection = 0.0, 1.0, 0.0, 0.0
    for quote in range(len(tenors)):
        periods = int(np.ceil(4.0 * (tenors[quote] - start) - 1e-9))
        step = (tenors[quote] - start) / periods
        discounts = np.empty(2 * periods)
        for half in range(2 * periods):
            discounts[half] = np.exp(-spline_value(knots, values, slopes, start + step * (half + 1) / 2.0))
        hazard, previous, previous_miss = premiums[quote] / loss, 0.0, 0.0
        for attempt in range(50):
            more_annuity, more_protection, _ = _legs(discounts, step, hazard, survival)
            miss = loss * (protection + more_protection) - premiums[quote] * (annuity + more_annuity)
            if abs(miss) < 1e-14:
                hazards[quote] = hazard
                break
            change = 1e-4 if attempt == 0 else miss * (previous - hazard) / (miss - previous_miss)
            hazard, previous, previous_miss = hazard + change, hazard, miss
        if np.isnan(hazards[quote]):
            break
        more_annuity, more_protection, survival = _legs(discounts, step, max(hazard, 0.0), survival)
        start, annuity, protection = tenors[quote], annuity + more_annuity, protection + more_protection
    return hazards


def bootstrap_credit_curves(
    date: Values, tenor_years: Values, spread_bp: Values, discount: Curves, *, recovery_pct: float = 40.0
) -> tuple[CreditCurves, Flags]:
    """Hazard rates that reprice each CDS quote, and for each quote whether its rate was floored at zero.

    Premiums are quarterly, actual/360, and accrue to default. A date is left out if `discount` has no curve
    for it or its quotes have no solution.
    """
    if not 0 <= recovery_pct < 100:
        raise ValueError("recovery_pct must be at least 0 and below 100")
    day, tenor, spread = sorted_quotes(date, tenor_years, spread_bp)
    dates, offsets = group_offsets(day)
    hazard = np.full(len(day), np.nan)
    for index, curve in enumerate(locate(discount.dates, dates)):
        if curve < 0:
            continue
        quotes, nodes = slice(*offsets[index : index + 2]), slice(*discount._offsets[curve : curve + 2])
        premiums = spread[quotes] / 1e4 * PREMIUM_DAY_COUNT
        arrays = (array[nodes] for array in discount._arrays[1:])
        solved = _bootstrap(tenor[quotes], premiums, 1 - recovery_pct / 100, *arrays)
        if np.isfinite(solved).all():
            hazard[quotes] = solved
    curves = CreditCurves.from_nodes(day, tenor, 100 * np.maximum(hazard, 0), spread)
    given_day, given_tenor, given = aligned(as_dates(date), as_floats(tenor_years), as_floats(spread_bp))
    return curves, (curves.hazard_rate_pct(given_day, given_tenor) == 0) & (given > 0)
