"""Treasury futures: what can be delivered and when, conversion factors, the basis and implied repo."""

from typing import NamedTuple

import numpy as np

from pricing._arrays import (
    NO_DATE,
    Dates,
    Flags,
    Floats,
    Ints,
    Values,
    aligned,
    are_missing,
    as_dates,
    as_floats,
    filled,
)
from pricing.calendars import BOND_MARKET, add_months, month_numbers, month_start
from pricing.flows import CashFlows, later_flows

_ANY = 999


class _Rule(NamedTuple):
    contract: str
    first_month: str  # of delivery; it holds until the contract's next rule
    longest_term: int  # months, when sold
    fewest_left: int  # whole months from the delivery month's first day
    most_left: int


# Contracts had a notional coupon of 8% until 1999. The dates on which rules changed are not confirmed.
_RULES = (
    _Rule("TU", "2000-03", 63, 21, 24),
    _Rule("Z3N", "2009-06", 63, 33, 36),
    _Rule("Z3N", "2020-09", 84, 33, 36),
    _Rule("FV", "2000-03", 63, 50, _ANY),
    _Rule("TY", "2000-03", 120, 78, 120),
    _Rule("TY", "2023-09", 120, 78, 95),
    _Rule("TN", "2016-03", 120, 113, _ANY),
    _Rule("TWE", "2022-06", _ANY, 230, 238),
    _Rule("US", "2000-03", _ANY, 180, _ANY),
    _Rule("US", "2011-03", _ANY, 180, 299),
    _Rule("UB", "2010-03", _ANY, 300, _ANY),
)
# The exchange barred the 5.375% bond of February 2031, which was five years shorter than any other.
_BARRED_CONTRACT, _BARRED_MATURITY, _BARRED_MONTHS = "US", "2031-02-15", ("2015-06", "2015-09", "2015-12")
FUTURES_CONTRACTS = tuple(dict.fromkeys(rule.contract for rule in _RULES))
# These trade to the month's end, and count a security's life in months rather than quarters.
_SHORT_CONTRACTS = ("TU", "Z3N", "FV")


def _contracts(contract: Values) -> Values:
    """The codes, with empty text for a missing one."""
    codes = np.array(contract, dtype=str, ndmin=1)
    if (is_other := ~np.isin(codes, FUTURES_CONTRACTS)).any():
        if len(unknown := codes[is_other & ~are_missing(contract)]):
            raise ValueError(f"{unknown[0]} is not one of the contracts {', '.join(FUTURES_CONTRACTS)}")
        codes[is_other] = ""
    return codes


def _months_left(delivery_month: Values, maturity_date: Values) -> tuple[Ints, Flags]:
    """And whether both dates are known."""
    delivery, maturity = as_dates(delivery_month), as_dates(maturity_date)
    left = month_numbers(filled(maturity)) - month_numbers(filled(delivery))
    return left, ~np.isnat(delivery) & ~np.isnat(maturity)


def is_deliverable(
    contract: Values, delivery_month: Values, maturity_date: Values, term_months: Values
) -> Flags:
    """For a note or bond that was sold with that term. False where an input is missing."""
    code, month, left, is_dated, term, maturity = aligned(
        _contracts(contract),
        month_numbers(as_dates(delivery_month)),
        *_months_left(delivery_month, maturity_date),
        as_floats(term_months),
        as_dates(maturity_date),
    )
    fits = np.zeros(code.shape, dtype=bool)
    for rule in _RULES:
        own = (code == rule.contract) & (month >= month_numbers(as_dates(rule.first_month)))
        fits[own] = ((term <= rule.longest_term) & (rule.fewest_left <= left) & (left <= rule.most_left))[own]
    is_barred = (code == _BARRED_CONTRACT) & (maturity == as_dates(_BARRED_MATURITY))
    is_barred &= np.isin(month, month_numbers(as_dates(_BARRED_MONTHS)))
    return fits & is_dated & ~is_barred & (month % 3 == 2)


def basket_members(maturity_date: Values, term_months: Values) -> tuple[Ints, Values, Dates]:
    """Each row, contract and delivery month for which `is_deliverable` holds, sold by then or not."""
    maturity, term = aligned(as_dates(maturity_date), as_floats(term_months))
    last = (month_numbers(maturity) + 1) // 3 * 3 - 1
    parts = []
    for contract in FUTURES_CONTRACTS:
        rules = [rule for rule in _RULES if rule.contract == contract]
        most = min(max(rule.most_left for rule in rules), rules[-1].longest_term + 3, 366)
        months = last[:, None] - np.arange(rules[0].fewest_left // 3 * 3, most + 1, 3)
        first_days = month_start(months)
        row, place = np.nonzero(is_deliverable(contract, first_days, maturity[:, None], term[:, None]))
        parts.append((row, np.full(len(row), contract), first_days[row, place]))
    row, contracts, days = map(np.concatenate, zip(*parts, strict=True))
    return row, contracts, days


def conversion_factor(
    contract: Values, delivery_month: Values, coupon_pct: Values, maturity_date: Values
) -> Floats:
    """The price of 1 at a yield of 6%, with the life rounded down as the exchange does.

    >>> conversion_factor(["FV", "US"], "2008-12-01", [2.75, 4.5], ["2013-10-31", "2038-05-15"])
    array([0.8653, 0.7943])
    """
    code, half_coupon = _contracts(contract), as_floats(coupon_pct) / 200
    left, is_dated = _months_left(delivery_month, maturity_date)
    left = np.where(np.isin(code, _SHORT_CONTRACTS), left, left // 3 * 3)
    periods, months_to_coupon = np.divmod(left, 6)
    principal = 1.03**-periods
    at_coupon = half_coupon + principal + half_coupon / 0.03 * (1 - principal)
    clean = 1.03 ** (-months_to_coupon / 6) * at_coupon - half_coupon * (6 - months_to_coupon) / 6
    return np.where(is_dated & (code != ""), np.floor(1e4 * clean + 0.5) / 1e4, np.nan)


class DeliveryDates(NamedTuple):
    first_delivery_date: Dates
    last_trading_date: Dates
    last_delivery_date: Dates


def delivery_dates(contract: Values, delivery_month: Values) -> DeliveryDates:
    code, month = aligned(_contracts(contract), month_numbers(as_dates(delivery_month)))
    is_short, first_day = np.isin(code, _SHORT_CONTRACTS), np.where(code != "", month_start(month), NO_DATE)
    last_day = BOND_MARKET.add_days(add_months(first_day, 1), -1)
    return DeliveryDates(
        BOND_MARKET.following(first_day),
        np.where(is_short, last_day, BOND_MARKET.add_days(last_day, -7)),
        np.where(is_short, BOND_MARKET.add_days(last_day, 3), last_day),
    )


class FuturesBasis(NamedTuple):
    gross_basis: Floats
    net_basis: Floats
    implied_repo_pct: Floats


def futures_basis(
    flows: CashFlows,
    clean_price: Values,
    futures_price: Values,
    factor: Values,
    delivery_date: Values,
    *,
    repo_rate_pct: Values = np.nan,
) -> FuturesBasis:
    """Buying at settlement and delivering on that day. Rates are simple, actual/360; the net basis needs one.

    >>> from pricing import cash_flows
    >>> note = cash_flows(4, "2030-02-28", "2025-10-16")
    >>> futures_basis(note, 101.625, 109.6328125, 0.9272, "2026-01-06").implied_repo_pct.round(5)
    array([4.00891])
    """
    delivery = as_dates(delivery_date)
    days = (delivery - flows.settlement_date).view(np.int64)
    delivered, paid_for = later_flows(flows, np.maximum(days, 0)), as_floats(futures_price) * as_floats(factor)
    cost = as_floats(clean_price) + flows.accrued_interest
    proceeds, financed = paid_for + delivered.accrued_interest, cost * np.where(days > 0, days, np.nan)
    coupon_count = flows.payment_count - delivered.payment_count
    for place in range(coupon_count.max(initial=0)):
        amount = (place < coupon_count) * (flows.coupon if place else flows.first_coupon)
        due = add_months(flows.maturity_date, -6 * (flows.payment_count - 1 - place))
        proceeds, financed = proceeds + amount, financed - amount * (delivery - due).view(np.int64)
    return FuturesBasis(
        as_floats(clean_price) - paid_for,
        cost - proceeds + financed * as_floats(repo_rate_pct) / 36_000,
        36_000 * (proceeds - cost) / financed,
    )
