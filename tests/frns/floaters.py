"""One FRN and its bill auctions, with its official terms worked out day by day."""

import datetime as dt
from functools import cache

import numpy as np
import QuantLib as ql

from models import market, raw
from models.curves import NODES

DAY = dt.timedelta(1)
FED = ql.UnitedStates(ql.UnitedStates.FederalReserve)
date = dt.date.fromisoformat

SPREAD_BP = 24.5
ISSUES = DATED, REOPENED = date("2024-01-31"), date("2024-02-23")
DUE = [date(f"{year}-{end}") for year in (2024, 2025) for end in ("01-31", "04-30", "07-31", "10-31")][1:]
DUE.append(MATURITY := date("2026-01-31"))  # a Saturday


def days(first, end):
    return [first + number * DAY for number in range((end - first).days)]


@cache
def paid(day):
    return FED.adjust(ql.Date.from_date(day)).to_date()


MONDAYS = days(date("2024-01-22"), MATURITY)[::7]
# The high discount rate falls by 1.5 bp a week.
BILL_RATES = {paid(monday): round(5.25 - 0.015 * week, 3) for week, monday in enumerate(MONDAYS)}


def index_pct(auction):
    rate = BILL_RATES[auction]
    return round(rate / (1 - rate / 100 * 91 / 360), 9)


@cache
def setting_auction(day):
    """The last auction before the day. For two business days before a payment or issue, the rate stays put."""
    for event, last_locked in [*((due, due - DAY) for due in DUE), *zip(ISSUES, ISSUES, strict=True)]:
        if day <= last_locked < day + 7 * DAY:
            day = min(day, FED.advance(ql.Date.from_date(event), -2, ql.Days).to_date() - DAY)
    return max(auction for auction in BILL_RATES if auction < day)


@cache
def interest(first, end):
    return sum(round((index_pct(setting_auction(day)) + SPREAD_BP / 100) / 360, 9) for day in days(first, end))


def accrued(day):
    return interest(max(start for start in [DATED, *DUE] if start <= day), day)


def discount(curve, years):
    """On the curve that `give_curve` makes of a zero rate and its slope."""
    return np.exp(-(curve[0] + curve[1] * years) / 100 * years)


def give_curve(tables, name, dates, level, slope=0):
    """As `tables.give_curve`, with a node at one month, without which a curve has no three-month rate."""
    tables.give_curve(name, dates, level, slope)
    node = {"years": 1 / 12, "zero_rate_pct": level + slope / 12, "forward_rate_pct": level + slope / 6}
    tables.give(NODES[name], {"date": list(np.atleast_1d(dates))}, **node, source="given")


def give_frn(tables, until, spread_bp=SPREAD_BP):
    """The note, and the bill auctions up to that day."""
    held = [auction for auction in BILL_RATES if auction <= until]
    bills = {
        "cusip": [f"B{auction}" for auction in held],
        "auction_date": held,
        "issue_date": [auction + 3 * DAY for auction in held],
        "maturity_date": [auction + 94 * DAY for auction in held],
        "high_discount_rate_pct": [BILL_RATES[auction] for auction in held],
    }
    tables.give(raw.auctions, bills, listed_type="bill")
    sales = {"auction_date": ["2024-01-29", "2024-02-21"], "issue_date": ISSUES}
    tables.give(raw.auctions, sales, cusip="FRN", listed_type="note")
    terms = {"cusip": "FRN", "security_type": "frn", "spread_bp": spread_bp, "maturity_date": MATURITY}
    tables.give(market.securities, terms, dated_date=DATED, issue_date=DATED)
    tables.compute(market.frn_index_fixings)
