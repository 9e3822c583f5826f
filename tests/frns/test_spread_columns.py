"""Hartley and Jermann's spreads, at auction and at market prices, with every cash flow written out."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from models import bonds, frns, market
from tests.frns import floaters
from tests.frns.floaters import (
    DATED,
    DAY,
    DUE,
    MATURITY,
    REOPENED,
    accrued,
    date,
    discount,
    give_curve,
    give_frn,
    paid,
)
from tests.support.proofs import proves
from tests.support.tables import assert_rows

TREASURY, SWAPS, BILLS = (5.3, -0.4), (5.2, -0.45), (4.3, -0.15)  # zero rates and their slopes
SALES = [(date("2024-01-29"), DATED, 100, 24.5), (date("2024-02-21"), REOPENED, 100.085, 20.0)]


@cache
def excess_spread(curve, today, settles, price):
    """The cut in the spread at which the projected coupons are worth the price."""

    def value_of(day):
        return discount(curve, (day - today).days / 365)

    value, annuity = 100 * value_of(paid(MATURITY)), 0
    value += accrued(settles) * value_of(paid(min(due for due in DUE if due > settles)))
    for day in floaters.days(settles, MATURITY):
        auction = floaters.setting_auction(day)
        thursday = auction + (3 - auction.weekday()) * DAY
        forward = 100 * (value_of(thursday) / value_of(thursday + 91 * DAY) - 1) * 360 / 91
        weight = value_of(paid(min(due for due in DUE if due > day))) / 360
        value += ((floaters.index_pct(auction) if auction <= today else forward) + 0.245) * weight
        annuity += weight
    return 100 * (value - (price + accrued(settles)) * value_of(settles)) / annuity


def equation_1(weeks, accrued_interest):
    """The spread at which the clean price is par. Coupons are 13 weeks apart, back from maturity."""
    value, annuity = discount(TREASURY, weeks / 52), 0
    ends = range(weeks, 0, -13)
    value += accrued_interest / 100 * discount(TREASURY, ends[-1] / 52)
    for end in ends:
        for week in range(max(end - 13, 0), end):
            forward = discount(TREASURY, week / 52) / discount(TREASURY, (week + 13) / 52) - 1
            value += forward / 13 * discount(TREASURY, end / 52)
            annuity += discount(TREASURY, end / 52) / 52
    return 1e4 * (1 + accrued_interest / 100 - value) / annuity


def give_sales(tables, curve=TREASURY):
    give_frn(tables, until=date("2024-03-25"))
    sales = """
        auction_date, issue_date, is_reopening, price,   high_discount_margin_bp, accepted_usd, is_small_value
        2024-01-29,   2024-01-31, False,        100,     24.5,                    29e9,         False
        2024-02-21,   2024-02-23, True,         100.085, 20,                      28e9,         False
        2024-03-06,   2024-03-08, True,         100.1,   19,                      25e6,         True
        2024-03-27,   2024-04-01, True,,,,"""
    tables.give(market.auctions, sales, cusip="FRN", security_type="frn", maturity_date=MATURITY)
    give_curve(tables, "treasury_par", [sale[0] for sale in SALES], *curve)


@proves(frns.frn_auction_spreads, "high_discount_margin_bp accepted_usd excess_spread_bp fair_spread_bp")
def test_an_auctions_excess_spread_is_what_its_price_pays_above_the_forwards(tables):
    give_sales(tables)
    excess = np.array([excess_spread(TREASURY, *sale[:3]) for sale in SALES])
    expected = {
        "high_discount_margin_bp": [24.5, 20],
        "accepted_usd": [29e9, 28e9],
        "excess_spread_bp": excess,
        "fair_spread_bp": [24.5, 20] - excess,
    }
    # The projection leaves out the lockouts before issues: four days in 731, by a week's move of a few bp.
    assert_rows(tables.compute(frns.frn_auction_spreads), expected, atol=0.01)


@proves(frns.frn_auction_spreads, "weekly_fair_spread_bp weekly_excess_spread_bp rule_of_thumb_bp")
def test_the_weekly_spreads_are_equations_1_and_3(tables):
    give_sales(tables)
    fair = np.array([equation_1(104, 0), equation_1(101, accrued(REOPENED))])  # 708 days are 101 weeks
    spot, later = (4e4 * (discount(TREASURY, start) / discount(TREASURY, start + 0.25) - 1) for start in (0, 2))
    expected = {
        "weekly_fair_spread_bp": fair,
        "weekly_excess_spread_bp": [24.5, 20] - fair,
        "rule_of_thumb_bp": -(later - spot) / 16,
    }
    assert_rows(tables.compute(frns.frn_auction_spreads), expected, atol=1e-7)


@proves(frns.frn_auction_spreads, "moneyness_spread_bp")
def test_the_moneyness_spread_solves_equation_10(tables):
    give_sales(tables)
    rows, bill = tables.compute(frns.frn_auction_spreads), 1 / discount(TREASURY, 0.25) - 1
    floater = bill + rows.moneyness_spread_bp / 4e4  # quarterly rates
    implied = 4e4 * (1 - 13 / np.array([104, 101])) * (floater - bill) / (1 + floater)
    assert implied.notna().all()
    assert_rows(rows, {"excess_spread_bp": implied}, atol=1e-7)


@pytest.mark.parametrize(
    ("rate", "loaded", "source", "volatility", "convexity"),  # the paper's table 1
    [
        (0.038, {"2024-01-02": 60, "2024-01-26": 45, "2024-01-30": 70}, "series", 45, 0.3818),
        (0.015, {"2023-12-28": 45, "2024-01-26": 0.45}, "default", 50, 0.0781),  # too old, and a fraction
    ],
)
@proves(frns.frn_auction_spreads, "convexity_bp volatility_pct")
def test_convexity_is_the_papers_at_the_latest_volatility(tables, rate, loaded, source, volatility, convexity):
    give_sales(tables, curve=(100 * np.log1p(rate), 0))
    tables.give(market.series, {"date": [*loaded], "value": [*loaded.values()]}, series="rate_volatility_pct")
    expected = {"volatility_source": source, "volatility_pct": volatility, "convexity_bp": convexity}
    assert_rows(tables.compute(frns.frn_auction_spreads)[:1], expected, atol=5e-5)


@proves(frns.frn_auction_spreads, "swap_excess_spread_bp")
def test_the_swap_excess_spread_is_the_margin_less_that_of_a_swapped_note(tables):
    give_sales(tables)
    today = SALES[0][0]
    give_curve(tables, "riskfree", today, *SWAPS)
    tables.give(frns.bill_basis, {"date": today, "spot_basis_bp": 9, "realised_basis_bp": 6})

    def quarterly_par_bp(curve):
        def value_of(day):
            return discount(curve, (day - today).days / 365)

        periods = zip([DATED, *DUE], DUE, strict=False)
        annuity = sum((due - start).days / 360 * value_of(paid(due)) for start, due in periods)
        return 1e4 * (value_of(DATED) - value_of(MATURITY)) / annuity

    # Section 5: the note swaps for the basis less the swap spread. Eight whole quarters need no stub.
    swapped_note = 6 - (quarterly_par_bp(SWAPS) - quarterly_par_bp(TREASURY))
    expected = {"swap_excess_spread_bp": [24.5 - swapped_note, None], "basis_source": ["realised", None]}
    assert_rows(tables.compute(frns.frn_auction_spreads), expected, atol=1e-7)
    assert_rows(tables.gaps(frns.frn_auction_spreads), {"date": "2024-02-21", "subject": "FRN"})


@proves(frns.frn_excess_cost)
def test_the_cost_is_each_sales_excess_spread_over_its_days_in_the_year(tables):
    give_sales(tables)
    spreads = {"auction_date": ["2024-01-29", "2024-02-21"], "excess_spread_bp": [15, -4]}
    tables.give(frns.frn_auction_spreads, spreads, cusip="FRN")
    first, second = 29e9 * 15e-4 / 360, 28e9 * -4e-4 / 360
    expected = {
        "year": [2024, 2025, 2026],
        "cost_usd": [336 * first + 313 * second, 365 * (first + second), 30 * (first + second)],
        "is_complete": False,
    }
    assert_rows(tables.compute(frns.frn_excess_cost), expected, atol=1e-3)


def test_a_years_cost_is_complete_with_its_own_auctions_and_those_of_the_two_years_before(tables):
    held = pd.date_range("2019-01-01", "2022-11-30", freq="ME")
    sales = {"auction_date": held, "issue_date": held, "maturity_date": held + pd.DateOffset(years=2)}
    tables.give(market.auctions, sales, cusip="FRN", security_type="frn", price=100)
    assert_rows(tables.compute(frns.frn_excess_cost).query("is_complete"), {"year": 2021})


def give_bills_and_par_yields(tables, today):
    """Both on the BILLS curve, but for par yields under a year, which are 14 bp too high."""

    def par_yield(years):
        times = np.arange(years, 0, -0.5)
        return 100 * (1 - discount(BILLS, years)) / (np.minimum(times, 0.5) * discount(BILLS, times)).sum()

    tenors = {"1M": 1 / 12, "3M": 0.25, "6M": 0.5, "1Y": 1, "2Y": 2, "3Y": 3}
    quotes = [par_yield(years) + 0.14 * (years < 1) for years in tenors.values()]
    rows = {"tenor": [*tenors], "tenor_years": [*tenors.values()], "par_yield_pct": quotes}
    tables.give(market.par_yields, rows, date=today)
    bills, lives = {"cusip": list("ABCDEFGHIJ")}, np.arange(1, 11) / 12
    tables.give(market.securities, bills, security_type="bill")
    tables.give(market.prices, bills, date=today)
    yields = [par_yield(years) for years in lives]
    tables.give(bonds.bond_analytics, bills, date=today, remaining_years=lives, yield_pct=yields)


@cache
def discount_margin(settles, price):
    """Appendix B: the index stays put, and each period is discounted at the index plus the margin."""
    index = floaters.index_pct(floaters.setting_auction(settles))

    def miss(margin):
        value, growth, start, owed = 0, 1, settles, accrued(settles)
        for due in (due for due in DUE if due > settles):
            growth *= 1 + (index / 100 + margin / 1e4) * (due - start).days / 360
            value += (owed + (index + 0.245) * (due - start).days / 360 + 100 * (due == MATURITY)) / growth
            start, owed = due, 0
        return value - price - accrued(settles)

    return brentq(miss, -500, 500)


@proves(frns.frn_spreads)
def test_a_priced_frn_has_its_margin_and_excess_spreads(tables):
    today, settles = date("2025-03-17"), date("2025-03-18")  # the day's bill auction counts at settlement
    give_frn(tables, until=date("2025-04-28"))
    give_bills_and_par_yields(tables, today)
    give_curve(tables, "treasury_par", today, 4.5, -0.2)
    prices = """
        date,       settlement_date, clean_price
        2024-01-29, 2024-01-30,      100.01
        2025-03-17, 2025-03-18,      100.13
        2025-03-18, 2025-03-19,      96.5
        2026-01-30, 2026-02-02,      100"""
    tables.give(market.prices, prices, cusip="FRN")  # the others are when-issued, odd and matured
    expected = {
        "remaining_years": 320 / 365,
        "index_pct": floaters.index_pct(today),
        "accrued_interest": accrued(settles),
        "cent_bp": 1e4 * 0.01 / 100 / (319 / 360),
        "is_near_maturity": False,
        "clean_price": 100.13,
        "excess_spread_bp": excess_spread((4.5, -0.2), today, settles, 100.13),
    }
    rows = tables.compute(frns.frn_spreads)
    assert_rows(rows, expected, atol=1e-7)
    # Treasury rounds each step to nine places, and the curve on bills is a spline.
    assert_rows(rows, {"discount_margin_bp": discount_margin(settles, 100.13)}, atol=1e-4)
    assert_rows(rows, {"excess_spread_on_bills_bp": excess_spread(BILLS, today, settles, 100.13)}, atol=1e-4)


def test_an_frn_is_near_maturity_with_under_sixty_days_left(tables):
    give_frn(tables, until=date("2025-12-01"))
    prices = {"date": ["2025-12-01", "2025-12-02"], "settlement_date": ["2025-12-02", "2025-12-03"]}
    tables.give(market.prices, prices, cusip="FRN", clean_price=100.01)
    expected = {"cent_bp": [6, 360 / 59], "is_near_maturity": [False, True], "excess_spread_bp": None}
    expected["caveat"] = [None, "near maturity, where a tick of price moves the yield far"]
    assert_rows(tables.compute(frns.frn_spreads), expected)


@proves(frns.frn_term_structure)
def test_the_term_structure_averages_each_quarter_of_life(tables):
    spreads = """
        cusip, remaining_years, discount_margin_bp, excess_spread_bp, is_near_maturity
        A,     0.1,             40,                 50,               True
        B,     0.24,            3,                  -2,               False
        C,     0.26,            5,                  7,                False
        D,     0.5,             8,                  12,               False
        E,     0.4,,,                                                 False
        F,     2.003,           19,                 15,               False"""
    tables.give(frns.frn_spreads, spreads, date="2024-04-29")
    expected = """
        remaining_months, discount_margin_bp, excess_spread_bp, security_count
        3,                3,                  -2,               1
        6,                6.5,                9.5,              2
        24,               19,                 15,               1"""
    assert_rows(tables.compute(frns.frn_term_structure), expected)
