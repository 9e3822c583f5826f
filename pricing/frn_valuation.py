"""An FRN against the Treasury curve (Hartley and Jermann, The Pricing of U.S. Treasury Floating Rate Notes)."""

from dataclasses import replace

import numpy as np

from pricing._arrays import Dates, Floats, Ints, Values, aligned, as_dates, as_floats, years_between
from pricing.calendars import FEDERAL_RESERVE
from pricing.curves import Curves, locate
from pricing.frns import Frn, FrnIndex, monday_of

_BILL_DAYS = 91
_MONDAY_TO_BILL_ISSUE = 3


def _projected_index(note: Frn, index: FrnIndex, curves: Curves, date: Dates) -> Floats:
    """The index of each of the note's days (columns) as seen on each date (rows): fixed, or a forward rate."""
    # Later reopenings are not known on the date, so their lockouts stay out of the projection.
    cutoff = replace(note, issue_dates=()).cutoff_dates()
    monday = monday_of(cutoff)
    monday = np.where(FEDERAL_RESERVE.following(monday) > cutoff, monday - 7, monday)
    mondays, week = np.unique(monday, return_inverse=True)
    curve = locate(curves.dates, date)[:, None]
    start = years_between(date[:, None], mondays + _MONDAY_TO_BILL_ISSUE)
    growth = curves._discount(curve, start) / curves._discount(curve, start + _BILL_DAYS / 365)
    forward = 100 * (growth - 1) * 360 / _BILL_DAYS
    fixed = np.where(cutoff <= date[:, None], index.latest(cutoff)[1], index.latest(date)[1][:, None])
    return np.where(FEDERAL_RESERVE.following(monday) <= date[:, None], fixed, forward[:, week])


def frn_excess_spread(
    note: Frn,
    index: FrnIndex,
    curves: Curves,
    date: Values,
    *,
    settlement_date: Values,
    clean_price: Values,
    accrued_interest: Values,
) -> Floats:
    """The spread in basis points that the price pays above fair; positive when the note is cheap.

    Each weekly reset after `date` is a 13-week forward rate of that date's curve, which also discounts.
    """
    day, settlement, price, accrued = aligned(
        as_dates(date), as_dates(settlement_date), as_floats(clean_price), as_floats(accrued_interest)
    )
    curve, days, periods = locate(curves.dates, day), note.days, note.period_dates
    paid = years_between(day[:, None], FEDERAL_RESERVE.following(periods[1:]))
    discount = (
        curves._discount(curve[:, None], paid)
        / curves._discount(curve, years_between(day, settlement))[:, None]
    )
    by_day = discount[:, np.searchsorted(periods, days, side="right") - 1]
    ahead = days >= settlement[:, None]
    rate = np.maximum(_projected_index(note, index, curves, day) + as_floats(note.spread_bp) / 100, 0)
    value = np.where(ahead, rate / 360 * by_day, 0).sum(axis=1) + 100 * discount[:, -1]
    value += accrued * by_day[np.arange(len(day)), np.argmax(ahead, axis=1)]
    annuity = np.where(ahead, by_day / 360, 0).sum(axis=1)
    priced = (annuity > 0) & curves.covers(day, paid[:, -1]) & curves.covers(day, 0.25)
    return 100 * (value - price - accrued) / np.where(priced, annuity, np.nan)


def frn_excess_cost(
    issue_date: Values, maturity_date: Values, amount_usd: Values, excess_spread_bp: Values
) -> tuple[Ints, Floats]:
    """Each calendar year, and the interest that the excess spreads of these sales cost in it, actual/360.

    NaN in each year that an incomplete sale may reach.
    """
    issue, maturity, amount, spread = aligned(
        as_dates(issue_date), as_dates(maturity_date), as_floats(amount_usd), as_floats(excess_spread_bp)
    )
    is_dated = ~(np.isnat(issue) | np.isnat(maturity))
    if not is_dated.any():
        return np.zeros(0, dtype=np.int64), np.zeros(0)
    first, last = issue[is_dated].min(), maturity[is_dated].max()
    years = np.arange(first.astype("datetime64[Y]"), last.astype("datetime64[Y]") + 2)
    issue[np.isnat(issue)], maturity[np.isnat(maturity)], amount[~is_dated] = years[0], years[-1], np.nan
    days = np.diff(np.clip(as_dates(years), issue[:, None], maturity[:, None]), axis=1).astype(np.int64)
    cost = np.where(days > 0, (amount * spread / 1e4)[:, None] * days / 360, 0).sum(axis=0)
    return years[:-1].astype(np.int64) + 1970, cost


def holding_returns(dirty_price: Values, next_dirty_price: Values, payment: Values = 0) -> Floats:
    """Returns in percent a year of 250 trading days, for holdings of one day each, as the paper's table 2."""
    return 25_000 * ((as_floats(next_dirty_price) + as_floats(payment)) / as_floats(dirty_price) - 1)
