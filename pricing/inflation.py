"""The reference CPI, index ratios and auction prices of TIPS, by 31 CFR 356, Appendix B.

Treasury rounds halves up, which floating point cannot be trusted to do, so that is done in whole numbers.
"""

from typing import NamedTuple

import numpy as np

from pricing._arrays import Dates, Floats, Ints, Values, aligned, as_dates, as_floats, filled, known_ints
from pricing._jit import kernel
from pricing.bonds import auction_price
from pricing.calendars import month_numbers, month_start
from pricing.flows import CashFlows

LAG_MONTHS = 3
# TIPS keep the CPI as it was first published, and BLS has since revised these months. October 2025 was never
# reported, so the regulation's formula stands in for good: 324.800 * (324.800 / 315.301) ** (1 / 12).
_TREASURYS_CPI = {
    "2000-01": (168.7, 169.7, 171.1, 171.2, 171.3, 172.3, 172.6, 172.7),
    "2016-05": (240.236, 241.038, 240.647, 240.853),
    "2025-10": (325.604,),
}
_SEASONAL_YEARS, _FEWEST_SEASONAL_YEARS = 10, 3


class MonthlyCpi(NamedTuple):
    """One value a month without holes: a month that is unknown is NaN."""

    first_month: int  # since January 1970
    values: Floats

    def at(self, months: Ints) -> Floats:
        numbers, is_known = known_ints(months)
        place = numbers - self.first_month
        place = np.where(is_known & (place >= 0) & (place < len(self.values)), place, -1)
        return np.append(self.values, np.nan)[place.reshape(np.shape(months))]


def monthly_cpi(month: Values, cpi: Values) -> MonthlyCpi:
    """CPI-U, not seasonally adjusted, as TIPS use it. `month` is any day in each month."""
    days, given = aligned(as_dates(month), as_floats(cpi))
    months, given = month_numbers(days[~np.isnat(days)]), given[~np.isnat(days)]
    if not len(months):
        return MonthlyCpi(0, np.zeros(0))
    if len(np.unique(months)) < len(months):
        raise ValueError("the CPI has two values for one month")
    first = int(months.min())
    values = np.full(months.max() - first + 2, np.nan)
    values[months - first] = given
    loaded = MonthlyCpi(first, values.copy())
    for start, official in _TREASURYS_CPI.items():
        own = month_numbers(as_dates(start)) + np.arange(len(official))
        # A series on another base, such as a simulated one, is left alone.
        nearest = np.where(np.isnan(loaded.at(own)), loaded.at(own - 1), loaded.at(own))
        fits = (np.abs(nearest / official - 1) < 0.01) & (own - first < len(values))
        values[own[fits] - first] = np.array(official)[fits]
    return MonthlyCpi(first, values)


def _place_in_month(day: Dates) -> tuple[Ints, Ints, Floats]:
    """The month, the days since its first, and its length, which is NaN for a missing day."""
    known = filled(day)
    month = month_numbers(known)
    start = month_start(month)
    length = (month_start(month + 1) - start).view(np.int64)
    return month, (known - start).view(np.int64), np.where(np.isnat(day), np.nan, length)


@kernel
def _rounded_quotients(above: Floats, below: Floats) -> Floats:
    """Of whole numbers, with halves rounded up."""
    quotients = np.full(len(above), np.nan)
    for row in range(len(above)):
        if abs(above[row]) < 2.0**53 and below[row] >= 1.0:
            quotients[row] = (2 * int(above[row]) + int(below[row])) // (2 * int(below[row]))
    return quotients


def _divided(above: Values, below: Values) -> Floats:
    return _rounded_quotients(*aligned(as_floats(above), as_floats(below)))


def reference_cpi(cpi: MonthlyCpi, date: Values) -> Floats:
    """The first of a month has the CPI of three months before, and other days lie on a line to the next.

    >>> reference_cpi(monthly_cpi(["1996-01-01", "1996-02-01"], [154.4, 154.9]), ["1996-04-15", "1996-05-02"])
    array([154.63333,       nan])
    """
    month, elapsed, length = _place_in_month(as_dates(date))
    this, following = (np.rint(1e5 * cpi.at(month - LAG_MONTHS + later)) for later in (0, 1))
    return _divided(this * length + np.where(elapsed > 0, elapsed * (following - this), 0), length) / 1e5


def index_ratio(reference: Values, base: Values) -> Floats:
    """A day's reference CPI over that of the original dated date, to five decimals.

    >>> index_ratio(324.21761, 324.93471)
    array([0.99779])
    """
    return _divided(1e5 * np.rint(1e5 * as_floats(reference)), np.rint(1e5 * as_floats(base))) / 1e5


class TipsPrice(NamedTuple):
    unadjusted_price: Floats
    unadjusted_accrued_interest: Floats
    price: Floats
    accrued_interest: Floats


def tips_auction_price(flows: CashFlows, high_yield_pct: Values, ratio: Values) -> TipsPrice:
    """Before and after inflation, each to six decimals. `ratio` is the index ratio on the issue date."""
    dirty = auction_price(flows, high_yield_pct) + flows.accrued_interest.round(6)
    accrued = _divided(np.rint(1e12 * flows.accrued_interest), 1e6)
    clean, factor = np.rint(1e6 * dirty - accrued), np.rint(1e5 * as_floats(ratio))
    millionths = clean, accrued, _divided(clean * factor, 1e5), _divided(accrued * factor, 1e5)
    return TipsPrice(*(amount / 1e6 for amount in millionths))


def _seasonal_pattern(cpi: MonthlyCpi, year: int) -> Floats:
    """For January to December: the mean log distance from a centred average of twelve months.

    It rests on the ten years that end 13 months before `year`, all of which was known when that began.
    """
    first = 12 * (year - 1971 - _SEASONAL_YEARS)
    logs = np.log(cpi.at(np.arange(first - 6, first + 12 * _SEASONAL_YEARS + 6)))
    distances = (logs[6:-6] - np.convolve(logs, np.r_[0.5, np.ones(11), 0.5] / 12, "valid")).reshape(-1, 12)
    counts = np.isfinite(distances).sum(axis=0)
    means = np.nansum(distances, axis=0) / np.where(counts >= _FEWEST_SEASONAL_YEARS, counts, np.nan)
    return as_floats(means - means.mean())


def seasonal_factor(cpi: MonthlyCpi, known_on: Values, date: Values) -> Floats:
    """How far the reference CPI usually stands above its trend on that day of the year, as a ratio."""
    known = as_dates(known_on)
    years, which = np.unique(1970 + month_numbers(filled(known)) // 12, return_inverse=True)
    patterns = np.reshape([_seasonal_pattern(cpi, int(year)) for year in years], (-1, 12))
    month, elapsed, length = _place_in_month(as_dates(date))
    this, following = (
        patterns[which.reshape(known.shape), (month - LAG_MONTHS + later) % 12] for later in (0, 1)
    )
    return np.where(np.isnat(known), np.nan, np.exp(this + (following - this) * elapsed / length))
