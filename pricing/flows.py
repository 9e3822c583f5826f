"""From a security's terms and a settlement date to the payments that the buyer gets."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from pricing._arrays import (
    NO_DATE,
    Dates,
    Flags,
    Floats,
    Ints,
    Values,
    aligned,
    as_dates,
    as_floats,
    filled,
    positions_within,
)
from pricing.calendars import FEDERAL_RESERVE, add_months


@dataclass(frozen=True)
class CashFlows:
    """What is still to be paid on each of a column of purchases, per 100. Made by `cash_flows`."""

    settlement_date: Dates
    maturity_date: Dates
    is_bill: Flags
    payment_count: Ints  # zero once matured, and where the dates are NaT
    periods_to_first: Floats  # half-years to the first payment
    first_coupon: Floats
    coupon: Floats
    accrued_interest: Floats

    def __len__(self) -> int:
        return len(self.coupon)

    def take(self, rows: Values) -> Self:
        """The given rows, by position or mask."""
        return replace(self, **{field.name: getattr(self, field.name)[rows] for field in fields(self)})

    @cached_property
    def _payments(self) -> tuple[Ints, Ints, Ints]:
        """Days, slots, schedule: row i's k-th payment from the end is made on days[slots[schedule[i], k]]."""
        maturities, schedule = np.unique(filled(self.maturity_date), return_inverse=True)
        counts = np.ones(len(maturities), dtype=np.int64)
        np.maximum.at(counts, schedule, self.payment_count)
        back = np.minimum(np.arange(counts.max(initial=1)), counts[:, None] - 1)
        paid = FEDERAL_RESERVE.following(add_months(maturities[:, None], -6 * back))
        days, slots = np.unique(paid, return_inverse=True)
        return days.view(np.int64), slots.reshape(paid.shape), schedule


def _coupon_period(maturity: Dates, day: Dates) -> tuple[Ints, Floats]:
    """How many regular coupon dates come after `day`, and the part of its half-year that is still to run."""
    if not len(day):
        return np.zeros(0, dtype=np.int64), np.zeros(0)
    maturities, schedule = np.unique(maturity, return_inverse=True)
    days_left = np.maximum((maturity - day).view(np.int64), 1)
    dates = add_months(maturities[:, None], -6 * np.arange(days_left.max() // 181 + 4))
    # Rounding gives the nearest coupon date, which is the period's start or its end.
    count = np.rint(days_left / 182.625).astype(np.int64)
    count = np.maximum(count + (dates[schedule, count] > day), 1)
    start, end = dates[schedule, count], dates[schedule, count - 1]
    return np.where(day < maturity, count, 0), (end - day) / (end - start)


def cash_flows(
    coupon_pct: Values,
    maturity_date: Values,
    settlement_date: Values,
    *,
    dated_date: Values = None,
    first_coupon_date: Values = None,
    is_bill: Values = False,
) -> CashFlows:
    """The remaining payments of bills, notes, bonds or STRIPS.

    Coupon dates count back from maturity. `dated_date` matters only in an odd first period, which is short
    unless `first_coupon_date` makes it long. A row without a maturity, a settlement or `is_bill` is blank
    throughout, and so is whatever is computed from it.

    >>> cash_flows(4.25, "2031-06-30", "2024-08-29").accrued_interest.round(6)
    array([0.692935])
    """
    rate, maturity, settlement, dated, first_date, kind = aligned(
        as_floats(coupon_pct),
        as_dates(maturity_date),
        as_dates(settlement_date),
        as_dates(dated_date),
        as_dates(first_coupon_date),
        as_floats(is_bill),
    )
    blank = np.isnat(maturity) | np.isnat(settlement) | np.isnan(kind)
    rate[blank], maturity[blank], settlement[blank] = np.nan, NO_DATE, NO_DATE
    bill = (kind != 0) & ~blank
    coupon = np.where(bill, 0.0, rate / 2)
    count, to_first = _coupon_period(maturity, settlement)
    first_length = np.ones(len(coupon))

    young = np.flatnonzero(~bill & (dated < maturity) & (settlement < dated + 366) & (count > 0))
    dated_count, dated_part = _coupon_period(maturity[young], dated[young])
    is_long = first_date[young] > add_months(maturity[young], -6 * (dated_count - 1))
    skipped = count[young] - np.maximum(dated_count - is_long, 1)
    unpaid = skipped >= 0
    first_length[young[unpaid]] = (dated_part + is_long)[unpaid]
    count[young[unpaid]] -= skipped[unpaid]
    to_first[young[unpaid]] += skipped[unpaid]

    return CashFlows(
        settlement_date=settlement,
        maturity_date=maturity,
        is_bill=bill,
        payment_count=np.where(bill, np.minimum(count, 1), count),
        periods_to_first=np.where(count > 0, to_first, np.nan),
        first_coupon=coupon * first_length,
        coupon=coupon,
        accrued_interest=np.where(count > 0, coupon * np.maximum(first_length - to_first, 0), np.nan),
    )


def later_flows(flows: CashFlows, days: int | Ints) -> CashFlows:
    """The same securities, settling `days` later."""
    settlement = flows.settlement_date + days
    count, to_first = _coupon_period(flows.maturity_date, settlement)
    skipped = np.maximum(count - flows.payment_count, 0)  # regular dates inside a long first period
    count, to_first = count - skipped, np.where(count > 0, to_first + skipped, np.nan)
    first_coupon = np.where(count == flows.payment_count, flows.first_coupon, flows.coupon)
    return replace(
        flows,
        settlement_date=settlement,
        payment_count=count,
        periods_to_first=to_first,
        first_coupon=first_coupon,
        accrued_interest=np.maximum(first_coupon - flows.coupon * to_first, 0),
    )


class Payments(NamedTuple):
    row: Ints
    due_date: Dates  # unadjusted
    amount: Floats


def payment_schedule(flows: CashFlows) -> Payments:
    """Every remaining payment per 100, in order of row and date. A coupon of zero is no payment.

    A blank row has one payment, of NaN on NaT, so that a sum does not take it for a security that has matured.
    """
    counts = np.where(flows.coupon == 0, np.minimum(flows.payment_count, 1), flows.payment_count)
    counts[np.isnat(flows.maturity_date)] = 1
    row, place = positions_within(counts)
    back = counts[row] - 1 - place
    amount = np.where(place == 0, flows.first_coupon[row], flows.coupon[row]) + 100 * (back == 0)
    maturities, schedule = np.unique(flows.maturity_date, return_inverse=True)
    dates = add_months(maturities[:, None], -6 * np.arange(counts.max(initial=1)))
    return Payments(row, dates[schedule[row], back], amount)
