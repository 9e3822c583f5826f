"""Fleckenstein and Longstaff's stability premium, by their appendix A.4, with yields from QuantLib."""

from statistics import mean, stdev

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

from models import bonds, curves, frns, market
from tests.frns.floaters import DAY, MATURITY, date, days, discount, give_curve, give_frn, index_pct, paid
from tests.support.proofs import proves
from tests.support.tables import assert_rows

AUCTION, TODAY, SETTLES = date("2025-03-17"), date("2025-03-20"), date("2025-03-21")
QUARTERS = [date("2025-04-30"), date("2025-07-31"), date("2025-10-31"), MATURITY]
SOFR, LIBOR, EARLIER_LIBOR = (4.4, -0.3), (4.75, -0.2), (4.6, -0.25)  # zero rates and their slopes
FRN_PRICE, NOTE_PRICE, ACCRUED_PART = 100.13, 100.06, 49 / 181
QUOTES = {"tenor": ["6M", "9M", "1Y"], "tenor_years": [0.5, 0.75, 1]}


def street_yield(coupon, price):
    schedule = ql.MakeSchedule(ql.Date(31, 1, 2025), ql.Date(31, 1, 2026), ql.Period("6M"), endOfMonth=True)
    basis = ql.ActualActual(ql.ActualActual.ISMA, schedule)
    bond, clean = (
        ql.FixedRateBond(0, 100, schedule, [coupon / 100], basis),
        ql.BondPrice(price, ql.BondPrice.Clean),
    )
    return 100 * bond.bondYield(clean, basis, ql.Compounded, ql.Semiannual, ql.Date.from_date(SETTLES), 1e-12)


def stub_rule(curve, spot, nine_months, one_year):
    """A.4.1. Three whole quarters follow one of which 40 days in 89 are left."""
    annuity = discount(curve, np.array([0.25, 0.5, 0.75])).sum()
    modified = (spot + nine_months * annuity) / (1 + annuity)
    return modified + 40 / 89 * (one_year - modified)


def replication(curve, basis_bp, spread_bp=24.5, benchmark=lambda swapped: (4.25, NOTE_PRICE)):
    """`benchmark` gives a coupon and clean price."""

    def value_of(day):
        return discount(curve, (day - TODAY).days / 365) / discount(curve, 1 / 365)

    annuity = sum(
        length / 360 * value_of(paid(due)) for length, due in zip([40, 92, 92, 92], QUARTERS, strict=True)
    )
    quarterly_pct = 100 * (1 - value_of(MATURITY)) / annuity + (spread_bp - basis_bp) / 100
    one_percent = (value_of(QUARTERS[1]) + value_of(paid(MATURITY)) - ACCRUED_PART) / 2  # in a clean price
    swapped = quarterly_pct * annuity / one_percent
    coupon, price = benchmark(swapped)
    yields = street_yield(swapped, FRN_PRICE), street_yield(coupon, price)
    return {
        "basis_bp": basis_bp,
        "swapped_coupon_pct": swapped,
        "swapped_yield_pct": yields[0],
        "benchmark_yield_pct": yields[1],
        "premium_bp": 100 * (yields[1] - yields[0]),
        "price_premium": FRN_PRICE + (coupon - swapped) * one_percent - price,
    }


def bills(swapped):
    """The two payments, each discounted at the yield of the nearest bill."""
    july, january = (98.52 / 100) ** (132 / 125), (96.63 / 100) ** (318 / 307)
    return swapped, swapped / 2 * (july - ACCRUED_PART) + (100 + swapped / 2) * january


def assert_premia(rows, *expected):
    """To 0.002 bp, since the stub rule is applied on the FRN's own dates and not on whole quarters."""
    for name, values in pd.DataFrame(expected).items():
        assert_rows(rows, {name: values}, atol=0.002 if name.endswith("_bp") else 2e-5)


def give_market(tables):
    give_frn(tables, until=date("2025-03-24"))
    others = """
        cusip,    security_type, coupon_pct, issue_date, maturity_date
        NOTE,     note,          4.25,       2024-01-31, 2026-01-31
        OLDNOTE,  note,          0.375,      2021-02-01, 2026-01-31
        JULY,     bill,          0,          2025-01-23, 2025-07-24
        JANUARY,  bill,          0,          2025-01-23, 2026-01-22
        FEBRUARY, bill,          0,          2025-02-20, 2026-02-19"""
    tables.give(market.securities, others)
    cusips = ["FRN", "NOTE", "OLDNOTE", "JULY", "JANUARY", "FEBRUARY"]
    prices = {"cusip": cusips, "clean_price": [FRN_PRICE, NOTE_PRICE, 96.8, 98.52, 96.63, 96.4]}
    tables.give(market.prices, prices, date=TODAY, settlement_date=SETTLES)
    tables.compute(bonds.bond_analytics)
    tables.compute(frns.frn_spreads)
    give_curve(tables, "riskfree", TODAY, *SOFR)
    tables.give(frns.bill_basis, {"date": TODAY, "spot_basis_bp": 13, "realised_basis_bp": 4})


def give_libor(tables):
    """Simple and actual/360 under a year, and the coupons of semiannual par bonds from a year."""
    tenors = {"3M": 0.25, "6M": 0.5, "9M": 0.75, "1Y": 1, "2Y": 2}
    for day, curve in ((AUCTION, EARLIER_LIBOR), (TODAY, LIBOR)):
        rates = [
            100 * (1 / discount(curve, years) - 1) / (years * 365 / 360)
            if years < 1
            else 200 * (1 - discount(curve, years)) / discount(curve, np.arange(years, 0, -0.5)).sum()
            for years in tenors.values()
        ]
        quotes = {"tenor": [*tenors], "tenor_years": [*tenors.values()], "rate_pct": rates}
        tables.give(market.swap_rates, quotes, date=day, rate_index="libor_3m")
    tables.give(
        market.swap_rates, QUOTES, date=TODAY, rate_index="bill_libor_basis", rate_pct=[0.3, 0.33, 0.38]
    )


REALISED = stub_rule(SOFR, 13, 4, 4)


def test_without_quotes_the_premium_is_on_the_realised_basis(tables):
    give_market(tables)
    rows = tables.compute(frns.frn_stability_premia)
    assert_rows(
        rows, {"benchmark_cusip": ["JANUARY", "NOTE"], "basis_source": "realised", "swap_index": "sofr"}
    )
    assert_premia(rows, replication(SOFR, REALISED, benchmark=bills), replication(SOFR, REALISED))


@proves(frns.frn_stability_premia)
def test_sofr_basis_quotes_come_first_and_the_realised_premium_stands_beside_them(tables):
    give_market(tables)
    give_libor(tables)
    tables.give(market.swap_rates, QUOTES, date=TODAY, rate_index="bill_sofr_basis", rate_pct=[0.05, 0.07, 0.1])
    rows = tables.compute(frns.frn_stability_premia)
    assert_rows(rows, {"benchmark": ["bills", "note"], "basis_source": "quoted", "swap_index": "sofr"})
    quoted = stub_rule(SOFR, 13, 7, 10)
    assert_premia(rows, replication(SOFR, quoted, benchmark=bills), replication(SOFR, quoted))
    realised = replication(SOFR, REALISED, benchmark=bills), replication(SOFR, REALISED)
    assert_premia(rows, *({"realised_premium_bp": row["premium_bp"]} for row in realised))


def test_libor_basis_quotes_are_used_with_the_papers_gap_to_the_auction_rate(tables):
    give_market(tables)
    give_libor(tables)
    rows = tables.compute(frns.frn_stability_premia)
    assert_rows(rows, {"benchmark": ["bills", "note"], "basis_source": "quoted", "swap_index": "libor_3m"})
    spot = 1e4 * (1 / discount(EARLIER_LIBOR, 0.25) - 1) * 360 / 91.25 - 100 * index_pct(AUCTION)
    basis = stub_rule(LIBOR, spot, 33, 38) + 0.226
    assert_premia(rows, replication(LIBOR, basis, benchmark=bills), replication(LIBOR, basis))


def test_bills_are_a_benchmark_in_the_last_year_and_the_last_three_months_have_no_premium(tables):
    held = ["2025-01-29", "2025-01-30", "2025-10-31", "2025-11-03"]
    settles = ["2025-01-30", "2025-01-31", "2025-11-03", "2025-11-04"]
    give_market(tables)
    for cusip, price in {"FRN": 100.1, "NOTE": 100.2, "JULY": 98, "JANUARY": [96, 96, 99, 99]}.items():
        tables.give(market.prices, {"date": held, "settlement_date": settles}, cusip=cusip, clean_price=price)
        tables.give(bonds.bond_analytics, {"date": held}, cusip=cusip, remaining_years=1)
    tables.give(frns.frn_spreads, {"date": held}, cusip="FRN")
    give_curve(tables, "riskfree", held, *SOFR)
    tables.give(frns.bill_basis, {"date": held}, spot_basis_bp=13, realised_basis_bp=4)
    rows = tables.compute(frns.frn_stability_premia)
    assert_rows(rows.query("benchmark == 'note'"), {"date": [*held[:2], str(TODAY), held[2]]})
    assert_rows(rows.query("benchmark == 'bills'"), {"date": [held[1], str(TODAY), held[2]]})


PAIR = {
    "floater": "594918104",
    "fixed": "037833100",
    "spread_bp": 45,
    "coupon_pct": 4.25,
    "maturity_date": MATURITY,
}


def compute_pair(tables, index):
    prices = {"cusip": [PAIR["floater"], PAIR["fixed"]], "clean_price": [FRN_PRICE, NOTE_PRICE]}
    tables.give(market.prices, prices, date=TODAY, settlement_date=SETTLES)
    alone = {"cusip": PAIR["floater"], "clean_price": 100.2}
    tables.give(market.prices, alone, date=TODAY - DAY, settlement_date=TODAY)
    give_curve(tables, "riskfree", [TODAY - DAY, TODAY], *SOFR)
    tables.give(frns.bill_basis, {"date": [TODAY - DAY, TODAY]}, spot_basis_bp=13, realised_basis_bp=4)
    return tables.compute(frns.floater_pair_premia, floater_pairs=[{**PAIR, "index": index}])


@pytest.mark.parametrize(("index", "curve"), [("sofr", SOFR), ("libor_3m", LIBOR)])
def test_a_users_floater_on_the_swaps_own_index_needs_no_basis(tables, index, curve):
    give_libor(tables)
    assert_premia(compute_pair(tables, index), replication(curve, 0, spread_bp=45))


@proves(frns.floater_pair_premia)
def test_a_users_floater_on_bills_is_swapped_like_an_frn(tables):
    assert_premia(compute_pair(tables, "bill"), replication(SOFR, REALISED, spread_bp=45))
    assert_rows(
        tables.gaps(frns.floater_pair_premia), {"date": "2025-03-19", "reason": "037833100 has no price"}
    )


def test_a_users_pair_stays_out_of_the_treasury_tables(tables):
    compute_pair(tables, "sofr")
    terms = {"cusip": PAIR["fixed"], "security_type": "note", "coupon_pct": 4.25, "maturity_date": MATURITY}
    tables.give(market.securities, terms)
    assert len(tables.compute(bonds.bond_analytics)) == 1
    assert tables.compute(bonds.bond_analytics, floater_pairs=[{**PAIR, "index": "sofr"}]).empty


def test_the_basis_is_taken_on_auction_days_and_ends_when_they_do(tables):
    give_curve(tables, "riskfree", days(AUCTION - DAY, AUCTION + 14 * DAY), *SOFR)
    tables.give(market.frn_index_fixings, {"auction_date": AUCTION, "index_pct": 4.1})
    tables.compute(curves.discount_curves)
    assert_rows(tables.compute(frns.bill_basis), {"date": days(AUCTION, AUCTION + 12 * DAY)})


@proves(frns.bill_basis)
def test_a_trend_in_rates_is_no_basis(tables):
    """Rates rise by 3 bp a day, and each auction's index is a planted distance under that day's swap."""
    planted = {date("2023-03-20"): 40, date("2024-03-11"): 12, date("2024-03-18"): 19}
    held = [date("2023-03-20"), *pd.bdate_range("2024-03-11", "2024-03-22").date]
    for number, day in enumerate(held):
        curve = (2 + 0.03 * number, 1.5)
        give_curve(tables, "riskfree", day, *curve)
        growth = discount(curve, 2 / 365) / discount(curve, 2 / 365 + 0.25)  # a swap starts in two days
        if day in planted:
            index = 100 * (growth - 1) * 360 / 91.25 - planted[day] / 100
            tables.give(market.frn_index_fixings, {"auction_date": day, "index_pct": index})
    give_curve(tables, "treasury_par", held, 3.3)
    tables.compute(curves.discount_curves)
    # 20 March 2023 is among the last 365 days until 18 March 2024.
    expected = {
        "date": held,
        "spot_basis_bp": [40, *[12] * 5, *[19] * 5],
        "day_count": [1, 2, 3, 4, 5, 6, 7, 7, 8, 9, 10],
        "realised_basis_bp": [*[None] * 10, 15.5],
    }
    assert_rows(tables.compute(frns.bill_basis), expected, atol=1e-6)


def give_premia(tables):
    premia = """
        date,       cusip, benchmark, premium_bp, price_premium
        2025-01-30, A,     bills,     2,          0.021
        2025-03-20, A,     bills,     -5,         -0.043
        2025-01-30, A,     note,      7,          0.07
        2025-03-20, A,     note,      -3,         -0.025
        2025-10-31, A,     note,      11,         0.03
        2025-01-30, B,     note,      16,         0.31"""
    tables.give(frns.frn_stability_premia, premia)
    tables.give(market.securities, {"cusip": ["A", "B"], "maturity_date": [MATURITY, date("2027-01-31")]})


def summary(*samples):
    return {
        "mean_bp": [mean(sample) for sample in samples],
        "deviation_bp": [stdev(sample) if len(sample) > 1 else None for sample in samples],
        "lowest_bp": [min(sample) for sample in samples],
        "highest_bp": [max(sample) for sample in samples],
        "positive_share_pct": [100 * mean(premium > 0 for premium in sample) for sample in samples],
        "day_count": [len(sample) for sample in samples],
    }


@proves(frns.frn_premium_indexes)
def test_the_indexes_average_the_frns_that_have_a_premium(tables):
    give_premia(tables)
    tables.give(frns.frn_spreads, {"cusip": list("ABC"), "excess_spread_bp": [4, 9, 50]}, date="2025-01-30")
    expected = """
        benchmark, premium_bp, price_premium, excess_spread_bp, security_count
        bills,     2,          0.021,         4,                1
        note,      11.5,       0.19,          6.5,              2"""
    assert_rows(tables.compute(frns.frn_premium_indexes), expected)


@proves(frns.frn_premium_statistics)
def test_an_frns_premium_in_dollars_is_on_all_that_was_issued(tables):
    give_premia(tables)
    sales = """
        cusip, auction_date, is_reopening, price, accepted_usd
        A,     2024-01-29,   False,        100,   30e9
        A,     2024-02-21,   True,         100.1, 28e9
        A,     2024-03-27,   True,,
        B,     2025-02-26,   True,         100.1, 27e9"""
    tables.give(market.auctions, sales, security_type="frn")  # without B's first auction
    expected = summary([2, -5], [7, -3, 11], [16]) | {
        "price_premium": [-0.011, 0.025, 0.31],
        "premium_usd": [-0.011 / 100 * 58e9, 0.025 / 100 * 58e9, None],
    }
    assert_rows(tables.compute(frns.frn_premium_statistics), expected, rtol=1e-12)


@proves(frns.frn_premium_by_maturity)
def test_each_premium_falls_in_one_range_of_life(tables):
    give_premia(tables)  # with 366, 317 and 92 days left for A, and 731 for B
    expected = {
        "benchmark": ["bills"] * 2 + ["note"] * 5,
        "from_months": [3, 9, 3, 3, 9, 12, 21],
        "to_months": [24, 12, 4, 24, 12, 15, 24],
    } | summary([2, -5], [2, -5], [11], [7, -3, 11, 16], [-3], [7], [16])
    assert_rows(tables.compute(frns.frn_premium_by_maturity), expected)
