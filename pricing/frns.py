"""Treasury floating rate notes by their official terms (31 CFR 356, Appendix B, sections I.C and IV)."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from pricing._arrays import Dates, Floats, Values, aligned, as_dates, as_floats, required_dates
from pricing.calendars import FEDERAL_RESERVE, add_months, month_numbers

_LOCKOUT_DAYS = 2
_A_MONDAY = np.datetime64("1970-01-05")


def monday_of(dates: Dates) -> Dates:
    return as_dates(dates - (dates - _A_MONDAY).astype(np.int64) % 7)


def frn_index_rate(discount_rate_pct: Values, bill_days: Values) -> Floats:
    """The index in percent: a 13-week bill's high discount rate as a money-market yield.

    >>> frn_index_rate(0.095, 91).tolist()
    [0.095022819]
    """
    rate = as_floats(discount_rate_pct)
    return (rate / (1 - rate / 100 * as_floats(bill_days) / 360)).round(9)


def frn_daily_accrual(index_pct: Values, spread_bp: Values) -> Floats:
    """A day's interest per 100, floored at zero."""
    return (np.maximum(as_floats(index_pct) + as_floats(spread_bp) / 100, 0) / 360).round(9)


@dataclass(frozen=True)
class FrnIndex:
    """The results of the weekly 13-week bill auctions."""

    auction_dates: Dates
    index_pct: Floats

    @classmethod
    def from_auctions(cls, auction_date: Values, index_pct: Values) -> Self:
        dates, rates = aligned(as_dates(auction_date), as_floats(index_pct))
        order = np.argsort(dates, kind="stable")
        order = order[~np.isnat(dates[order])]
        return cls(dates[order], rates[order])

    def latest(self, date: Values) -> tuple[Dates, Floats]:
        """The date and index of the last auction up to `date`; NaT and NaN if that week's is not known."""
        day = as_dates(date)
        position = np.searchsorted(self.auction_dates, day, side="right") - 1
        held = np.append(self.auction_dates, np.datetime64("NaT"))[position]
        # A holiday moves Monday's auction to Tuesday, or to the Friday before.
        current = held >= monday_of(day - 2) - 3
        rate = np.append(self.index_pct, np.nan)[position]
        return np.where(current, held, np.datetime64("NaT")), np.where(current, rate, np.nan)


@dataclass(frozen=True)
class Frn:
    """One note's terms. `issue_dates` are those of its auctions, before each of which the index is locked."""

    dated_date: Values
    maturity_date: Values
    spread_bp: float
    issue_dates: Values = field(default=())

    @property
    def _life(self) -> tuple[Dates, Dates]:
        return required_dates(self.dated_date, "dated_date"), required_dates(
            self.maturity_date, "maturity_date"
        )

    @property
    def period_dates(self) -> Dates:
        """The dated date, then every interest payment date, unadjusted."""
        dated, maturity = self._life
        quarters = int((month_numbers(maturity) - month_numbers(dated))[0]) // 3
        payments = add_months(maturity, -3 * np.arange(quarters, -1, -1))
        return np.concatenate((dated, payments[payments > dated]))

    @property
    def days(self) -> Dates:
        """Every day on which interest accrues."""
        dated, maturity = self._life
        return np.arange(dated[0], maturity[0])

    def cutoff_dates(self) -> Dates:
        """For each of `days`, the last date whose bill auction counts: the day before, but for lockouts."""
        days = self.days
        cutoff = days - 1
        payments, issues = self.period_dates[1:], as_dates(self.issue_dates)
        # A locked-out auction counts from the payment date itself, but only from the day after an issue.
        for event, last_locked in zip([*payments, *issues], [*(payments - 1), *issues], strict=True):
            first_locked = FEDERAL_RESERVE.add_days(event, -_LOCKOUT_DAYS)[0]
            locked = (days >= first_locked) & (days <= last_locked)
            cutoff[locked] = np.minimum(cutoff[locked], first_locked - 2)
        return cutoff


def frn_daily_index(note: Frn, index: FrnIndex) -> tuple[Dates, Floats]:
    """For each of the note's `days`, the bill auction that sets its index, and the index in percent."""
    return index.latest(note.cutoff_dates())


def frn_accrued_interest(note: Frn, index: FrnIndex, settlement_date: Values) -> Floats:
    """Interest per 100 from the last payment up to settlement. NaN if a bill auction is not known."""
    settlement, periods = as_dates(settlement_date), note.period_dates
    accrual = frn_daily_accrual(frn_daily_index(note, index)[1], note.spread_bp)
    starts = (periods - periods[0]).astype(np.int64)
    before = np.concatenate(
        [np.append(0, np.cumsum(period)[:-1]) for period in np.split(accrual, starts[1:-1])]
    )
    offset = np.clip((settlement - periods[0]).astype(np.int64), 0, len(before) - 1)
    return np.where(settlement < periods[-1], before[offset].round(9), np.nan)


def frn_price_from_margin(
    note: Frn,
    settlement_date: Values,
    discount_margin_bp: Values,
    *,
    index_pct: Values,
    accrued_interest: Values,
) -> Floats:
    """Clean price, with the index held at `index_pct` for the rest of the note's life.

    >>> note = Frn("2012-07-31", "2014-07-31", spread_bp=12)
    >>> known = {"index_pct": 0.105027876, "accrued_interest": 0.019432992}
    >>> frn_price_from_margin(note, "2012-08-31", 10, **known).round(6)
    array([100.03874])
    """
    settlement, margin, index, accrued = aligned(
        as_dates(settlement_date),
        as_floats(discount_margin_bp),
        as_floats(index_pct),
        as_floats(accrued_interest),
    )
    periods = note.period_dates
    days = np.diff(np.fmax(periods, settlement[:, None]), axis=1).astype(np.int64)
    growth = np.cumprod((1 + (index / 100 + margin / 1e4)[:, None] * days / 360).round(9), axis=1)
    payments = frn_daily_accrual(index, note.spread_bp)[:, None] * days
    payments[np.arange(len(days)), np.argmax(days > 0, axis=1)] += accrued
    payments[:, -1] += 100
    return np.where(settlement < periods[-1], (payments / growth).sum(axis=1) - accrued, np.nan)


def frn_margin_from_price(
    note: Frn, settlement_date: Values, clean_price: Values, *, index_pct: Values, accrued_interest: Values
) -> Floats:
    """The discount margin in basis points; the inverse of `frn_price_from_margin`."""

    def log_dirty(margin: Values) -> Floats:
        price = frn_price_from_margin(
            note, settlement_date, margin, index_pct=index_pct, accrued_interest=accrued_interest
        )
        return np.log(price + as_floats(accrued_interest))

    # The official rounding makes tiny steps in the price, so the slope is taken over a wide interval.
    target, margin = np.log(as_floats(clean_price) + as_floats(accrued_interest)), as_floats(0)
    with np.errstate(invalid="ignore", divide="ignore"):
        for _ in range(4):
            value = log_dirty(margin)
            margin = margin + 20 * (target - value) / (log_dirty(margin + 20) - value)
        return np.where(np.abs(log_dirty(margin) - target) < 1e-7, margin, np.nan)


def frn_coupons(note: Frn, index: FrnIndex) -> Floats:
    """The interest per 100 due on each of `period_dates` after the first. NaN if an auction is unknown."""
    starts = (note.period_dates[:-1] - note.period_dates[0]).astype(np.int64)
    return np.add.reduceat(frn_daily_accrual(frn_daily_index(note, index)[1], note.spread_bp), starts).round(9)
