"""What a security paid and returned between two settlement dates."""

from typing import NamedTuple

import numpy as np

from pricing._arrays import Floats, Values, aligned, as_dates, as_floats
from pricing.flows import CashFlows, later_flows


class Received(NamedTuple):
    interest: Floats
    principal: Floats


class Returns(NamedTuple):
    return_pct: Floats
    price_return_pct: Floats
    income_return_pct: Floats


def payments_received(flows: CashFlows, settlement_date: Values, index_ratio: Values = 1) -> Received:
    """What falls due per 100 after the purchase settles, and on or before the sale's `settlement_date`.

    For TIPS, `index_ratio` is that of the day the payment is due. The principal is at least 100, and the
    interest has no such floor.

    >>> from pricing import cash_flows
    >>> payments_received(cash_flows(4.125, "2053-08-15", "2024-02-14"), "2024-02-15")
    Received(interest=array([2.0625]), principal=array([0.]))
    """
    rows, sold, ratio = aligned(np.arange(len(flows)), as_dates(settlement_date), as_floats(index_ratio))
    flows = flows if len(rows) == len(flows) else flows.take(rows)
    is_known = (sold >= flows.settlement_date) & ~np.isnan(flows.coupon + ratio)
    left = later_flows(
        flows, np.where(is_known, (sold - flows.settlement_date).view(np.int64), 0)
    ).payment_count
    count = flows.payment_count - left
    interest = np.where(count > 0, ratio * (flows.first_coupon + (count - 1) * flows.coupon), 0)
    principal = np.where((count > 0) & (left == 0), 100 * np.maximum(ratio, 1), 0)
    return Received(np.where(is_known, interest, np.nan), np.where(is_known, principal, np.nan))


def total_returns(
    previous_price: Values,
    previous_accrued: Values,
    clean_price: Values,
    accrued_interest: Values,
    interest: Values = 0,
    principal: Values = 0,
) -> Returns:
    """The return on the earlier full price, in percent, and its two parts.

    Income is the interest paid and accrued. A security that was redeemed has a price and accrued interest of 0.

    >>> total_returns(94.21875, 2.051291, 94.46875, 0, interest=2.0625).return_pct.round(5)
    array([0.27133])
    """
    given = (previous_price, previous_accrued, clean_price, accrued_interest, interest, principal)
    before, accrued_before, after, accrued, coupons, repaid = aligned(*map(as_floats, given))
    cost = np.where(before > 0, before + accrued_before, np.nan) / 100
    price, income = (after + repaid - before) / cost, (accrued + coupons - accrued_before) / cost
    total = price + income
    return Returns(total, *(np.where(np.isnan(total), np.nan, part) for part in (price, income)))
