"""Bonds as bundles of STRIPS (Bennett, Garbade and Kambhu, section 4)."""

from typing import NamedTuple

import numpy as np

from pricing._arrays import Floats, Ints, Values, aligned, as_dates, as_floats
from pricing.flows import CashFlows, payment_schedule

# A payment with no STRIPS of its own is valued between two that are at most this far apart.
_WIDEST_GAP_DAYS = 400
_DAYS_APART = 1_000_000  # keeps the dates' maturities apart on one axis


class StripsValue(NamedTuple):
    dirty_price: Floats
    interpolated_count: Ints


def strips_value(
    flows: CashFlows, date: Values, *, strip_date: Values, strip_maturity_date: Values, strip_price: Values
) -> StripsValue:
    """Each security's payments at the prices of its date's STRIPS, one a maturity.

    Log prices are linear between maturities, and from par at settlement. NaN if a payment is out of reach.
    An incomplete quote is left out.
    """
    dates = np.broadcast_to(as_dates(date), len(flows))
    if not (is_known := ~np.isnat(dates) & ~np.isnan(flows.coupon)).all():
        value = StripsValue(np.full(len(flows), np.nan), np.zeros(len(flows), dtype=np.int64))
        if is_known.any():
            value.dirty_price[is_known], value.interpolated_count[is_known] = strips_value(
                flows.take(is_known),
                dates[is_known],
                strip_date=strip_date,
                strip_maturity_date=strip_maturity_date,
                strip_price=strip_price,
            )
        return value
    quoted, maturity, price = aligned(
        as_dates(strip_date), as_dates(strip_maturity_date), as_floats(strip_price)
    )
    is_whole = ~(np.isnat(quoted) | np.isnat(maturity) | np.isnan(price))
    quoted, maturity, price = (
        quoted[is_whole].view(np.int64),
        maturity[is_whole].view(np.int64),
        price[is_whole],
    )
    day = dates.view(np.int64)
    starts = np.unique(day * _DAYS_APART + flows.settlement_date.view(np.int64))
    axis, first = np.unique(np.concatenate((starts, quoted * _DAYS_APART + maturity)), return_index=True)
    logs = np.concatenate((np.zeros(len(starts)), np.log(price / 100)))[first]
    row, due, amount = payment_schedule(flows)
    place = day[row] * _DAYS_APART + due.view(np.int64)
    after = np.minimum(np.searchsorted(axis, place), len(axis) - 1)
    is_quoted = axis[after] == place
    is_reached = is_quoted | ((axis[after] > place) & (axis[after] - axis[after - 1] <= _WIDEST_GAP_DAYS))
    values = np.where(is_reached, amount * np.exp(np.interp(place, axis, logs)), np.nan)
    return StripsValue(
        as_floats(np.bincount(row, values, len(flows))), np.bincount(row[~is_quoted], minlength=len(flows))
    )


def most_reconstituted(flows: CashFlows, outstanding: Values, *, cap_pct: float | None = None) -> Floats:
    """The most face value that fungible STRIPS could add to each of these issues, in the unit of `outstanding`.

    It is the least, over an issue's payment dates, of what all the others pay that day over its own payment
    for a unit. `cap_pct` limits it to that share of the amount outstanding.
    """
    held = np.broadcast_to(as_floats(outstanding), len(flows))
    row, due, amount = payment_schedule(flows)
    _, day = np.unique(due, return_inverse=True)
    own = held[row] * amount / 100
    most = np.full(len(flows), np.inf)
    with np.errstate(invalid="ignore"):
        np.minimum.at(most, row, np.maximum(np.bincount(day, own)[day] - own, 0) / (amount / 100))
    most = np.where(np.isinf(most), np.nan, most)
    return most if cap_pct is None else np.minimum(most, held * cap_pct / 100)


def conversion_strips(face: Values, coupon_pct: Values, new_coupon_pct: Values) -> Floats:
    """The STRIPS left on each payment date when a bond becomes the same face of another with its maturity.

    Negative where STRIPS must be added. The paper's example 1:

    >>> conversion_strips(1_600_000, 11.625, 7.875)
    array([30000.])
    """
    return as_floats(face) * (as_floats(coupon_pct) - as_floats(new_coupon_pct)) / 200
