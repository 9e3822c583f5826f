"""The exchange facility for bills and STRIPS that Bennett, Garbade and Kambhu propose (section 6)."""

from typing import Literal

import numpy as np

from pricing._arrays import (
    Dates,
    Flags,
    Floats,
    Ints,
    Values,
    aligned,
    as_dates,
    as_floats,
    day_numbers,
    years_between,
)
from pricing.calendars import add_months
from pricing.flows import cash_flows

_SIMPLE_YEARS = 183 / 365

_MOST_NEIGHBOURS = 14


def _terms(settlement_date: Values, maturity_date: Values) -> tuple[Floats, Floats]:
    flows = cash_flows(0, maturity_date, settlement_date)
    return years_between(
        flows.settlement_date, flows.maturity_date
    ), flows.payment_count - 1 + flows.periods_to_first


def single_payment_price(yield_pct: Values, settlement_date: Values, maturity_date: Values) -> Floats:
    """As the paper prices bills and STRIPS alike: simple, actual/365, under 183 days, and semiannual beyond."""
    (years, periods), rate = _terms(settlement_date, maturity_date), as_floats(yield_pct) / 100
    # A missing term must take the simple branch, since 1 to the power of NaN is 1.
    return np.where(years >= _SIMPLE_YEARS, 100 * (1 + rate / 2) ** -periods, 100 / (1 + rate * years))


def single_payment_yield(price: Values, settlement_date: Values, maturity_date: Values) -> Floats:
    """The inverse of `single_payment_price`."""
    (years, periods), growth = _terms(settlement_date, maturity_date), 100 / as_floats(price)
    return 100 * np.where(years >= _SIMPLE_YEARS, 2 * (growth ** (1 / periods) - 1), (growth - 1) / years)


def exchange_payment(
    settlement_date: Values,
    shorter_date: Values,
    middle_date: Values,
    longer_date: Values,
    *,
    shorter_yield_pct: Values,
    longer_yield_pct: Values,
    receive: Literal["middle", "wings"],
    fee_bp: Values = 2.5,
) -> Floats:
    """Dollars due to Treasury when $1,000 each of the shorter and longer are swapped with $2,000 of the middle.

    The middle one is valued at the mean of the other yields, less the fee if it is received and plus the fee
    if it is given.
    """
    if receive not in ("middle", "wings"):
        raise ValueError('receive must be "middle" or "wings"')
    sign = 1 if receive == "middle" else -1
    middle_yield = (as_floats(shorter_yield_pct) + as_floats(longer_yield_pct)) / 2 - sign * as_floats(
        fee_bp
    ) / 100
    shorter = single_payment_price(shorter_yield_pct, settlement_date, shorter_date)
    longer = single_payment_price(longer_yield_pct, settlement_date, longer_date)
    return 10 * sign * (2 * single_payment_price(middle_yield, settlement_date, middle_date) - shorter - longer)


def _widest_longer_date(settlement: Dates, shorter: Dates, middle: Dates) -> Dates:
    weeks = (middle - settlement).astype(np.int64) / 7
    limits = [shorter + 14, shorter + 28, shorter + 42, add_months(shorter, 4)]
    return np.select(
        [weeks < 13, weeks < 26, weeks < 52, middle < add_months(settlement, 24)],
        limits,
        add_months(shorter, 6),
    )


def exchange_is_allowed(
    settlement_date: Values, shorter_date: Values, middle_date: Values, longer_date: Values
) -> Flags:
    """Whether the three are in order and as close together as the paper's table 7 asks."""
    settlement, shorter, middle, longer = aligned(
        *map(as_dates, (settlement_date, shorter_date, middle_date, longer_date))
    )
    return (
        (settlement < shorter)
        & (shorter < middle)
        & (middle < longer)
        & (longer <= _widest_longer_date(settlement, shorter, middle))
    )


def exchange_band(span: Values, *, widest_span: Values = 6, fee_bp: Values = 2.5) -> Floats:
    """How far, in basis points, a yield could stray from the mean of two that mature `span` apart.

    A span beyond the widest allowed takes a chain of exchanges, whose fees grow with its square (appendix B).

    >>> exchange_band([6, 12, 18, 24, 36, 48]).tolist()
    [2.5, 10.0, 22.5, 40.0, 90.0, 160.0]
    """
    return as_floats(fee_bp) * np.maximum(as_floats(span) / as_floats(widest_span), 1) ** 2


def even_triplets(date: Values, maturity_date: Values) -> Ints:
    """Three rows: the positions of evenly spaced shorter, middle and longer maturities of one date.

    The columns given have one row a date and maturity, in that order.
    """
    axis, found = day_numbers(date) * 1_000_000 + day_numbers(maturity_date), []
    for back in range(1, _MOST_NEIGHBOURS + 1):
        middle = back + np.flatnonzero(axis[back:] - axis[:-back] <= 93)
        step = axis[middle] - axis[middle - back]
        slack = np.where(step > 21, 3, 1)  # months differ in length, and holidays move bills by a day
        longer = np.minimum(np.searchsorted(axis, axis[middle] + step - slack), len(axis) - 1)
        is_even = np.abs(axis[longer] - axis[middle] - step) <= slack
        found.append(np.array([middle - back, middle, longer])[:, is_even])
    return np.hstack(found)
