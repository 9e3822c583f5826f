"""What FRNs earned and how their prices moved, by hand."""

from statistics import mean, stdev

import pandas as pd
import pytest

from models import bonds, frns, market
from tests.support.proofs import proves
from tests.support.tables import assert_rows

# A Friday, and the days around a coupon of Wednesday 30 April.
DAYS = ["2025-04-25", "2025-04-28", "2025-04-29", "2025-04-30"]
SETTLES = [*DAYS[1:], "2025-05-01"]
SECURITIES = """
    cusip,   security_type, issue_date, maturity_date
    FRN,     frn,           2024-01-31, 2026-01-31
    NOTE,    note,          2024-01-31, 2026-01-31
    OLDNOTE, note,          2021-02-01, 2026-01-31
    MAY,     bill,          2025-01-30, 2025-05-01
    JULY,    bill,          2025-01-30, 2025-07-31
    JANUARY, bill,          2025-01-23, 2026-01-22
    LATER,   bill,          2025-02-20, 2026-02-19"""
PRICES = {
    "FRN": [100.11, 100.12, 100.09, 100.13],
    "NOTE": [100.05, 100.10, 100.14, 100.07],
    "OLDNOTE": [97.2, 97.4, 97.5, 97.8],
    "MAY": [99.964, 99.977, 99.988],
    "JULY": [98.90, 98.915, 98.925, 98.939],
    "JANUARY": [97.10, 97.16, 97.18, 97.17],
    "LATER": [96.8, 96.9, 97.1, 97.0],
}


def give_prices(tables, mid_priced=None):
    tables.give(market.securities, SECURITIES)
    prices = pd.DataFrame(
        {"cusip": cusip, "date": day, "settlement_date": settles, "clean_price": price, "source": "fedinvest"}
        for cusip, own in PRICES.items()
        for day, settles, price in zip(DAYS, SETTLES, own, strict=False)
    )
    prices.loc[(prices.cusip == mid_priced) & (prices.date == DAYS[1]), "source"] = "user"
    tables.give(market.prices, prices)
    tables.give(bonds.bond_analytics, prices.query("cusip != 'FRN'")[["date", "cusip"]], remaining_years=0.7)
    spreads = {"date": DAYS, "accrued_interest": [1.087, 1.099, 0, 0.013]}
    tables.give(frns.frn_spreads, spreads, cusip="FRN", remaining_years=[d / 365 for d in (281, 278, 277, 276)])
    tables.give(
        frns.frn_coupons, {"due_date": ["2025-01-31", "2025-04-30"], "coupon": [1.2, 1.112]}, cusip="FRN"
    )


@proves(frns.frn_daily_returns)
def test_a_days_return_has_its_interest_and_the_bill_rolls_at_the_coupon(tables):
    give_prices(tables)
    frn = [101.219 / 101.197, (100.09 + 1.112) / 101.219, 100.143 / 100.09]
    bill = [99.977 / 99.964, 99.988 / 99.977, 98.939 / 98.925]
    expected = {
        "date": DAYS[1:],
        "remaining_years": [278 / 365, 277 / 365, 276 / 365],
        "frn_return_pct": [250 * 100 * (growth - 1) for growth in frn],
        "bill_return_pct": [250 * 100 * (growth - 1) for growth in bill],
        "frn_price_change": [0.01, -0.03, 0.04],
        "note_price_change": [0.05, 0.04, -0.07],
        "bill_price_change": [0.06, 0.02, -0.01],
    }
    assert_rows(tables.compute(frns.frn_daily_returns), expected)


@pytest.mark.parametrize(
    ("cusip", "kind", "last"), [("FRN", "frn", 0.04), ("NOTE", "note", -0.07), ("JANUARY", "bill", -0.01)]
)
def test_a_step_from_bids_to_mids_is_no_price_change(tables, cusip, kind, last):
    give_prices(tables, mid_priced=cusip)
    assert_rows(tables.compute(frns.frn_daily_returns), {f"{kind}_price_change": [None, None, last]})


@proves(frns.frn_returns)
def test_an_frns_returns_are_the_means_of_its_days(tables):
    daily = """
        cusip, date,       frn_return_pct, bill_return_pct, frn_price_change
        A,     2024-02-01, 5,              4.5,             0.01
        A,     2024-02-02, 9,              5.5,             0.02
        A,     2024-02-05, 31,             7,
        A,     2024-02-06, -1,             4,               -0.02
        A,     2024-02-07,,                70,              0.01
        B,     2024-02-01, 3,              4,               0.01
        B,     2024-02-02, 4,,                              0.02"""
    tables.give(frns.frn_daily_returns, daily)
    # A lives for six days, of which 250 in 365 are market days.
    lives = {"cusip": ["A", "B"], "maturity_date": ["2024-02-06", "2026-01-31"]}
    tables.give(market.securities, lives, dated_date="2024-01-31", issue_date="2024-01-31")
    sales = {"auction_date": ["2024-01-29", "2024-02-01"], "issue_date": ["2024-01-31", "2024-02-02"]}
    tables.give(frns.frn_auction_spreads, sales, cusip="A", excess_spread_bp=[14, 11])
    expected = {
        "first_date": "2024-02-01",
        "last_date": ["2024-02-06", "2024-02-02"],
        "day_count": [4, 2],
        "is_complete": [True, False],
        "frn_return_pct": [11, 3.5],
        "bill_return_pct": [5.25, None],
        "excess_return_pct": [5.75, None],
        "frn_volatility_pct": [stdev(rate / 250 for rate in own) * 250**0.5 for own in ([5, 9, -1], [3, 4])],
        "excess_spread_bp": [14, None],
    }
    assert_rows(tables.compute(frns.frn_returns), expected)


@proves(frns.frn_price_statistics)
def test_price_statistics_run_from_issue_to_three_months_before_maturity(tables):
    tables.give(market.securities, {"cusip": "A", "issue_date": "2024-01-31", "maturity_date": "2026-01-31"})
    days = ["2024-01-30", "2024-01-31", "2024-06-03", "2025-03-03", "2025-10-31", "2025-11-03"]
    prices = [100.02, 100.21, 99.94, 100.05]
    tables.give(frns.frn_spreads, {"date": days, "clean_price": [99.5, *prices, 100.6]}, cusip="A")
    expected = {
        "mean_price": mean(prices),
        "deviation": stdev(prices),
        "lowest_price": 99.94,
        "median_price": 100.035,
        "highest_price": 100.21,
        "day_count": 4,
    }
    assert_rows(tables.compute(frns.frn_price_statistics), expected)


@proves(frns.frn_price_volatility)
def test_price_volatility_counts_the_days_on_which_the_matches_are_priced(tables):
    daily = """
        cusip, remaining_years, frn_price_change, note_price_change, bill_price_change
        SHORT, 0.2,             0.5,              0.6,               0.7
        A,     0.51,            0.01,             0.03,              0.02
        B,     0.6,             -0.02,            -0.05,             0.04
        C,     0.75,            0.005,            0.08,              -0.03
        D,     0.7,             0.5,              0.6,
        E,     0.7,             0.5,,                                0.7
        F,     1.8,             0.02,             0.2,
        G,     1.9,             -0.04,            -0.1,"""
    tables.give(frns.frn_daily_returns, daily, date="2024-04-29")
    expected = {
        "from_months": [6, 21],
        "to_months": [9, 24],
        "frn_deviation": [stdev([0.01, -0.02, 0.005]), stdev([0.02, -0.04])],
        "note_deviation": [stdev([0.03, -0.05, 0.08]), stdev([0.2, -0.1])],
        "bill_deviation": [stdev([0.02, 0.04, -0.03]), None],
        "day_count": [3, 2],
    }
    assert_rows(tables.compute(frns.frn_price_volatility), expected)


@proves(frns.frn_liquidity)
def test_an_frns_sales_stand_beside_those_of_its_note_and_bill(tables):
    sales = """
        cusip, security_type, auction_date, issue_date, maturity_date, is_reopening, accepted_usd, bid_to_cover
        FRN,      frn,           2024-01-29,   2024-01-31, 2026-01-31,    False,        30e9,         3.4
        FRN,      frn,           2024-02-21,   2024-02-23, 2026-01-31,    True,         28e9,         3.9
        FRN,      frn,           2024-03-06,   2024-03-08, 2026-01-31,    True,         25e6,         5
        LATE,     frn,           2023-12-27,   2023-12-29, 2025-10-31,    True,         26e9,         2.8
        FIVEYEAR, note,          2021-01-26,   2021-02-01, 2026-01-31,    False,        61e9,         2.3
        NOTE,     note,          2024-01-23,   2024-01-31, 2026-01-31,    False,        60e9,         2.6
        BILL,     bill,          2025-01-21,   2025-01-23, 2026-01-22,    False,        48e9,         3.1
        BILL,     bill,          2025-07-21,   2025-07-24, 2026-01-22,    True,         70e9,         2.9
        26WEEKS,  bill,          2025-07-28,   2025-07-31, 2026-01-29,    False,        73e9,         3.3
        LATER,    bill,          2025-02-18,   2025-02-20, 2026-02-19,    False,        49e9,         3.2"""
    tables.give(market.auctions, sales, price=99, is_small_value=lambda rows: rows.accepted_usd == 25e6)
    expected = {
        "cusip": ["FRN", "LATE"],
        "frn_issued_usd": [58e9, None],
        "frn_bid_to_cover": [3.4, None],
        "note_issued_usd": [60e9, None],
        "note_bid_to_cover": [2.6, None],
        "bill_issued_usd": [48e9, None],
        "bill_bid_to_cover": [3.1, None],
    }
    assert_rows(tables.compute(frns.frn_liquidity), expected)
