"""TIPS with inflation swapped away (Fleckenstein, Longstaff and Lustig, The TIPS-Treasury Bond Puzzle)."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pricing._arrays import Floats, Values, aligned, as_dates, as_floats, group_offsets
from pricing._numerics import multiply, slope_matrix
from pricing.bonds import yield_from_price
from pricing.curves import OVERHANG, Curves, locate, sorted_quotes
from pricing.flows import CashFlows
from pricing.inflation import MonthlyCpi, seasonal_factor
from pricing.valuation import Discounting


class InflationSwaps:
    """Each date's zero-coupon swap rates as a cubic spline, flat before the first quote."""

    def __init__(self, date: Values, tenor_years: Values, rate_pct: Values) -> None:
        day, years, rates = sorted_quotes(date, tenor_years, rate_pct)
        self.dates, offsets = group_offsets(day)
        slopes = [multiply(slope_matrix(years[a:b], b - a), rates[a:b]) for a, b in pairwise(offsets)]
        # Curves evaluates any spline that is given by values and slopes.
        self._splines = Curves(self.dates, offsets, years, rates, np.concatenate([[], *slopes]))
        self._first, self._last = (np.append(years[ends], np.nan) for ends in (offsets[:-1], offsets[1:] - 1))

    def covers(self, date: Values, years: Values) -> Values:
        """Whether that date's quotes lie on both sides of the term."""
        curve, time = locate(self.dates, date), as_floats(years)
        return (time >= self._first[curve]) & (time <= OVERHANG * self._last[curve])

    def rate_pct(self, date: Values, years: Values) -> Floats:
        """Compounded yearly. NaN on a date without quotes, and well beyond the last."""
        curve, time = aligned(locate(self.dates, date), as_floats(years))
        rate = self._splines._at(curve, np.clip(time, self._first[curve], self._last[curve]))
        return np.where(time <= OVERHANG * self._last[curve], rate, np.nan)


def swapped_tips_yield(
    flows: CashFlows,
    date: Values,
    clean_price: Values,
    index_ratio: Values,
    *,
    coupon_pct: Values,
    swaps: InflationSwaps,
    nominal: Curves,
    cpi: MonthlyCpi,
) -> Floats:
    """The yield of a nominal bond with `coupon_pct` that is made of the TIPS, inflation swaps and STRIPS.

    Swaps fix each real payment, and STRIPS, priced on `nominal`, top it up or cut it down to the bond's.
    The floor under the principal is ignored. 100 of adjusted principal stands behind each 100 of the bond,
    so `index_ratio` drops out, and its value has no effect.
    """
    at = Discounting(flows, nominal, date)
    days, paid = at.dates[:, None], as_dates(flows._payments[0].view("datetime64[D]"))
    growth = (1 + swaps.rate_pct(days, at.years) / 100) ** at.years * seasonal_factor(cpi, days, paid)
    # The principal is that of the settlement day, so inflation counts from then.
    until_settlement = (1 + swaps.rate_pct(date, at.maturity_years) / 100) ** at.settlement_years
    swapped = at.dirty_price(at.factors * growth) / until_settlement
    swapped /= seasonal_factor(cpi, date, flows.settlement_date)

    scale = as_floats(coupon_pct) / 2 / flows.coupon
    bond = replace(
        flows,
        coupon=scale * flows.coupon,
        first_coupon=scale * flows.first_coupon,
        accrued_interest=scale * flows.accrued_interest,
    )
    overpaid = as_floats(clean_price) + flows.accrued_interest - swapped
    return yield_from_price(bond, at.dirty_price(at.factors, scale) + overpaid - bond.accrued_interest)
