"""A floater swapped to fixed (Fleckenstein and Longstaff, U.S. Treasury Floating Rate Notes, appendix A.4)."""

from typing import NamedTuple

import numpy as np

from pricing._arrays import Floats, Values, aligned, as_dates, as_floats, years_between
from pricing.bonds import yield_from_price
from pricing.calendars import FEDERAL_RESERVE, add_months
from pricing.curves import Curves, locate
from pricing.flows import cash_flows
from pricing.valuation import fair_price


class QuarterlyLeg(NamedTuple):
    """A floater's remaining payments, valued at settlement."""

    par_rate_pct: Floats  # the fixed rate, actual/360, that the curve's own floating rate swaps for
    annuity: Floats  # the value of 1 a year, actual/360, from settlement on
    first_discount: Floats
    later_discounts: Floats  # the sum over the payments after the first
    later_payments: Floats
    stub: Floats  # the part of the current quarter that is still to run


def quarterly_leg(curves: Curves, date: Values, settlement_date: Values, maturity_date: Values) -> QuarterlyLeg:
    day, settlement, maturity = aligned(as_dates(date), as_dates(settlement_date), as_dates(maturity_date))
    is_known = ~(np.isnat(day) | np.isnat(settlement) | np.isnat(maturity))
    most = int((maturity - settlement).astype(np.int64).max(initial=0)) // 89 + 2
    ends = add_months(maturity[:, None], -3 * np.arange(most + 1))
    ahead = ends[:, :-1] > settlement[:, None]
    curve = locate(curves.dates, day)
    paid = curves._discount(
        curve[:, None], years_between(day[:, None], FEDERAL_RESERVE.following(ends[:, :-1]))
    )
    covered = curves.covers(day, years_between(day, maturity)) & ahead[:, 0]
    paid /= np.where(covered, curves._discount(curve, years_between(day, settlement)), np.nan)[:, None]
    days = -np.diff(np.maximum(ends, settlement[:, None]), axis=1).astype(np.int64)
    annuity, total = (np.cumsum(terms * paid, axis=1)[:, -1] for terms in (days / 360, ahead))
    rows, first = np.arange(len(day)), np.maximum(ahead.sum(axis=1) - 1, 0)
    # The floating leg ends on the maturity date, even where the principal comes a day or two later.
    at_end = paid[:, 0] * curves._discount(curve, years_between(day, maturity))
    at_end /= curves._discount(curve, years_between(day, FEDERAL_RESERVE.following(maturity)))
    stub = days[rows, first] / (ends[rows, first] - ends[rows, first + 1]).astype(np.int64)
    return QuarterlyLeg(
        100 * (1 - at_end) / annuity,
        annuity,
        paid[rows, first],
        total - paid[rows, first],
        np.where(is_known, first, np.nan),
        np.where(is_known, stub, np.nan),
    )


def stub_basis(leg: QuarterlyLeg, *, shorter_bp: Values, longer_bp: Values, spot_bp: Values) -> Floats:
    """The basis for a term between two whole quarters, by the paper's stub rule (A.4.1).

    `shorter_bp` and `longer_bp` are the quotes for the quarters on either side. The shorter swap is given a
    payment today at `spot_bp`, the present gap between the two indexes, before the two are interpolated.
    """
    later = leg.later_discounts / leg.first_discount
    modified = (as_floats(spot_bp) + as_floats(shorter_bp) * later) / (1 + later)
    return modified + leg.stub * (as_floats(longer_bp) - modified)


def swapped_coupon(
    curves: Curves,
    date: Values,
    settlement_date: Values,
    maturity_date: Values,
    *,
    spread_bp: Values,
    basis_bp: Values,
) -> Floats:
    """The semiannual coupon, in percent, worth as much as the spread plus the swap rate less the basis."""
    leg = quarterly_leg(curves, date, settlement_date, maturity_date)
    quarterly = leg.par_rate_pct + (as_floats(spread_bp) - as_floats(basis_bp)) / 100
    return quarterly * leg.annuity / _coupon_value(curves, date, settlement_date, maturity_date)


def _coupon_value(curves: Curves, date: Values, settlement_date: Values, maturity_date: Values) -> Floats:
    """What one percent of coupon adds to a clean price."""
    day, settlement, maturity = aligned(as_dates(date), as_dates(settlement_date), as_dates(maturity_date))
    with_coupon, without = (
        fair_price(cash_flows(coupon, maturity, settlement), curves, day) for coupon in (1, 0)
    )
    return with_coupon - without


class StabilityPremium(NamedTuple):
    swapped_yield_pct: Floats
    benchmark_yield_pct: Floats
    premium_bp: Floats
    price_premium: Floats


def stability_premium(
    curves: Curves,
    date: Values,
    settlement_date: Values,
    maturity_date: Values,
    *,
    swapped_coupon_pct: Values,
    clean_price: Values,
    benchmark_coupon_pct: Values,
    benchmark_price: Values,
) -> StabilityPremium:
    """A swapped floater against a fixed-rate security of the same maturity; positive when the floater is dear.

    For the price premium, zeros bought on `curves` make up the difference in coupons.
    """
    swapped = yield_from_price(cash_flows(swapped_coupon_pct, maturity_date, settlement_date), clean_price)
    benchmark = yield_from_price(
        cash_flows(benchmark_coupon_pct, maturity_date, settlement_date), benchmark_price
    )
    extra_coupon = as_floats(benchmark_coupon_pct) - as_floats(swapped_coupon_pct)
    matched = as_floats(clean_price) + extra_coupon * _coupon_value(
        curves, date, settlement_date, maturity_date
    )
    return StabilityPremium(
        swapped, benchmark, 100 * (benchmark - swapped), matched - as_floats(benchmark_price)
    )


def swap_excess_spread(margin_bp: Values, *, swap_spread_bp: Values, basis_bp: Values) -> Floats:
    """An FRN's margin less that of a Treasury note swapped to the bill index (Hartley and Jermann, section 5).

    >>> swap_excess_spread(15.4, swap_spread_bp=3.65, basis_bp=28.55).round(6)
    array([-9.5])
    """
    return as_floats(margin_bp) - (as_floats(basis_bp) - as_floats(swap_spread_bp))
