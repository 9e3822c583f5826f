"""Each security's richness, in the market and at auction, against QuantLib and hand calculations."""

import datetime as dt
from functools import cache
from math import exp

import numpy as np
import QuantLib as ql
from scipy.integrate import quad

from models import curves, market, richness
from tests.support.proofs import proves
from tests.support.tables import assert_rows

date = dt.date.fromisoformat
DAY = date("2024-08-30")  # the Friday before Labor Day
SECURITIES = """
    cusip, security_type, coupon_pct, dated_date, issue_date, maturity_date, is_callable
    BILL, bill, 0, , 2024-06-06, 2024-12-05, False
    NOTE, note, 4.25, 2024-08-15, 2024-08-15, 2027-02-15, False
    SHORT, bill, 0, , 2024-06-27, 2024-09-26, False
    CALLABLE, bond, 7.5, 1999-11-15, 1999-11-15, 2029-11-15, True
    TIPS, tips, 1.25, 2023-04-15, 2023-04-28, 2028-04-15, False
"""
# The note's coupons are paid on the next banking day, which Washington's Birthday thrice puts off.
PAID = [date(day) for day in ("2025-02-18", "2025-08-15", "2026-02-17", "2026-08-17", "2027-02-16")]
MEASURES = ("fair_price", "price_premium", "richness_bp")


def give_market(tables, quoted=DAY):
    tables.give(market.securities, SECURITIES)
    terms = np.array([0, 0.1, 10])
    rates = {"years": terms, "zero_rate_pct": 4 + 0.1 * terms, "forward_rate_pct": 4 + 0.2 * terms}
    tables.give(curves.NODES["riskfree"], rates, date=DAY, source="sofr")
    nodes = {"tenor_years": [1, 5], "hazard_rate_pct": [0.5, 0.9], "spread_bp": [30, 50]}
    tables.give(curves.credit_curves, nodes, date=quoted)


def years(day):
    return (day - DAY).days / 365


def discount(time):
    return exp(-(0.04 + 0.001 * time) * time)


def survival(time):
    return exp(-0.005 * min(time, 1) - 0.009 * max(time - 1, 0))


def insured_value(settles, paid, coupon, accrued, spread_bp):
    """The paper's equation 2 on real dates: the coupon less the CDS premium until default, and then par."""
    premium = spread_bp / 100 * 365 / 360  # a year's, since it accrues actual/360
    value, start = 0, years(settles)
    for end in map(years, paid):
        net = coupon - premium * (end - start)

        def at_default(time, start=start, end=end, net=net, accrued=accrued):
            owed = np.interp(time, [start, end], [accrued, net])
            return (100 + owed) * (0.005 if time < 1 else 0.009) * survival(time) * discount(time)

        value += net * survival(end) * discount(end) + quad(at_default, start, end, points=[1])[0]
        start, accrued = end, 0
    value += 100 * survival(end) * discount(end)
    return value / (survival(years(settles)) * discount(years(settles)))


def measures(price, fair, insured, yield_at):
    return {
        kind + name: value
        for kind, own in {"": fair, "credit_adjusted_": insured}.items()
        for name, value in zip(
            MEASURES, (own, price - own, 1e4 * (yield_at(own) - yield_at(price))), strict=True
        )
    }


@cache
def bill(price, settles):
    due = date("2024-12-05")
    fair = 100 * discount(years(due)) / discount(years(settles))
    insured = insured_value(settles, [due], 0, 0, spread_bp=30)
    return measures(price, fair, insured, lambda own: (100 / own - 1) * 365 / (due - settles).days)


@cache
def note(price, settles):
    accrued = 2.125 * (settles - date("2024-08-15")).days / 184
    value = sum(2.125 * discount(years(day)) for day in PAID) + 100 * discount(years(PAID[-1]))
    spread_bp = 30 + (50 - 30) * (years(date("2027-02-15")) - 1) / (5 - 1)
    schedule = ql.MakeSchedule(ql.Date(15, 8, 2024), ql.Date(15, 2, 2027), ql.Period("6M"))
    basis = ql.ActualActual(ql.ActualActual.ISMA, schedule)
    bond = ql.FixedRateBond(0, 100, schedule, [0.0425], basis)

    def street_yield(own):
        clean = ql.BondPrice(own, ql.BondPrice.Clean)
        return bond.bondYield(clean, basis, ql.Compounded, ql.Semiannual, ql.Date.from_date(settles), 1e-13)

    fair = value / discount(years(settles)) - accrued
    return measures(
        price, fair, insured_value(settles, PAID, 2.125, accrued, spread_bp) - accrued, street_yield
    )


def assert_measures(found, expected):
    for kind, tolerance in {"": 1e-7, "credit_adjusted_": 1e-4}.items():  # ours takes default at mid-period
        for name in MEASURES:
            column = {kind + name: [row[kind + name] for row in expected]}
            assert_rows(found, column, atol=tolerance * (50 if name == "richness_bp" else 1))


def give_prices(tables):
    prices = {"BILL": 98.99, "NOTE": 99.5, "SHORT": 99.7, "CALLABLE": 101.0, "TIPS": 97.0}
    rows = {"cusip": list(prices), "clean_price": list(prices.values())}
    tables.give(market.prices, rows, date=DAY, settlement_date="2024-09-03")


@proves(richness.richness)
def test_a_rich_bill_and_a_cheap_note_against_their_discounted_payments(tables):
    give_market(tables)
    give_prices(tables)
    found = tables.build(richness.richness)
    assert_rows(
        found, {"cusip": ["BILL", "NOTE"], "maturity_bucket": ["bills", "1-5y"], "curve_source": "sofr"}
    )
    assert_measures(found, [bill(98.99, date("2024-09-03")), note(99.5, date("2024-09-03"))])
    assert found.richness_bp[0] > 0 > found.richness_bp[1]


def test_a_cds_quote_of_five_business_days_ago_serves_as_if_it_were_todays(tables):
    give_market(tables, quoted="2024-08-23")
    give_prices(tables)
    expected = [bill(98.99, date("2024-09-03")), note(99.5, date("2024-09-03"))]
    assert_measures(tables.build(richness.richness), expected)


def test_a_cds_quote_of_six_business_days_ago_does_not_serve(tables):
    give_market(tables, quoted="2024-08-22")
    give_prices(tables)
    found = tables.build(richness.richness)
    assert found.filter(like="credit_adjusted").isna().all(axis=None)
    assert list(found.richness_bp.notna()) == [True, True]
    assert "no CDS quote" in tables.gaps(richness.richness).reason.item()


@proves(richness.auction_premia)
def test_an_auction_is_valued_for_its_issue_date_on_the_auction_days_curve(tables):
    give_market(tables)
    sales = """
        cusip, issue_date, maturity_date, price, accepted_usd, is_small_value
        BILL, 2024-09-05, 2024-12-05, 99.01, 7e10, False
        NOTE, 2024-09-16, 2027-02-15, 99.6, 4e10, False
        SHORT, 2024-09-05, 2024-09-26, 99.7, 2.5e7, True
        TIPS, 2024-09-16, 2028-04-15, 97.0, 2e10, False
    """
    tables.give(market.auctions, sales, auction_date=DAY)
    found = tables.compute(richness.auction_premia)
    assert_rows(
        found, {"maturity_bucket": ["bills", "1-5y"], "price": [99.01, 99.6], "accepted_usd": [7e10, 4e10]}
    )
    expected = [bill(99.01, date("2024-09-05")), note(99.6, date("2024-09-16"))]
    assert_measures(found, expected)
    for kind, tolerance in {"": 1e-8, "credit_adjusted_": 2e-4}.items():
        premia = np.array([row[f"{kind}price_premium"] for row in expected])
        assert_rows(found, {f"{kind}premium_usd": premia / 100 * [7e10, 4e10]}, rtol=tolerance)
