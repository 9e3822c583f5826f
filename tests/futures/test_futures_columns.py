"""Baskets, the basis and the cheapest to deliver from a few rows, against CME's figures and by hand."""

import pandas as pd
import pytest

from models import bonds, futures, market, raw
from tests.bonds.by_hand import Bond, days, give_curve, term_rate_pct
from tests.support.proofs import proves
from tests.support.tables import assert_rows

RISKFREE = (5.3, 0.3)
DAY, SETTLES, FIRST, LAST = "2023-10-16", "2023-10-17", "2023-12-01", "2024-01-04"  # of TU 2023-12
FUTURES_PRICE = 101.25
# LOW earns far less than its financing, so it is best delivered at once. HIGH earns more, and pays on 15 November.
LOW, HIGH = Bond("LOW", 0.25, "2020-09-30", "2025-09-30"), Bond("HIGH", 6.5, "2022-11-15", "2025-11-15")
FACTORS = {LOW: 0.9058, HIGH: 1.0089}


def give_sale(tables, bond, term, auction_date, issue_date=None):
    sale = {"cusip": bond.cusip, "security_term": term, "auction_date": auction_date}
    tables.give(market.auctions, sale, issue_date=issue_date or auction_date, price=99.5)


def give_basket(tables):
    for bond, term, sold in ((LOW, "5-Year", "2020-09-23"), (HIGH, "3-Year", "2022-11-08")):
        bond.give(tables)
        give_sale(tables, bond, term, sold)


def basis(tables, prices, date=DAY, settles=SETTLES, quote=("TU", "2023-12-01", FUTURES_PRICE), curve=RISKFREE):
    for bond, price in prices.items():
        bond.give_price(tables, date, settles, price)
    tables.give(
        raw.futures_prices, dict(zip(["contract", "delivery_month", "price"], quote, strict=True)), date=date
    )
    if curve:
        give_curve(tables, "riskfree", date, curve)
    for table in (bonds.bond_analytics, futures.futures_baskets, futures.futures_prices):
        tables.compute(table)
    return tables.compute(futures.futures_basis)


def reasons(tables):
    return " | ".join(tables.gaps(futures.futures_basis).reason)


def delivered(bond, price, delivery, date=DAY, settles=SETTLES):
    """The implied repo, the term rate, the spread between them and the net basis."""
    full, rate = price + bond.accrued(settles), term_rate_pct(RISKFREE, date, settles, delivery)
    coupon = 3.25 if bond is HIGH and settles < "2023-11-15" else 0
    gain = FUTURES_PRICE * FACTORS[bond] + bond.accrued(delivery) + coupon - full
    financed = (full * days(settles, delivery) - coupon * days("2023-11-15", delivery)) / 360
    implied = 100 * gain / financed
    return implied, rate, 100 * (implied - rate), financed * rate / 100 - gain


@proves(futures.futures_baskets)
def test_factors_and_dates_are_the_exchanges_of_december_2008(tables):
    for bond, term in [
        (Bond("A", 1.5, "2008-10-31", "2010-10-31"), "2-Year"),
        (Bond("B", 2.75, "2008-10-31", "2013-10-31"), "5-Year"),
        (Bond("C", 3.75, "2008-11-15", "2018-11-15"), "10-Year"),
        (Bond("D", 4.5, "2008-05-15", "2038-05-15", "bond"), "29-Year 9-Month"),
        (Bond("E", 1.375, "2008-07-15", "2018-07-15", "tips"), "10-Year"),
        (Bond("F", 4.25, "2003-11-15", "2013-11-15"), "10-Year"),  # too long a term for FV
    ]:
        bond.give(tables)
        give_sale(tables, bond, term, "2008-11-12")
    callable_bond = Bond("G", 11.75, "2004-11-15", "2034-11-15", "bond")
    callable_bond.give(tables, is_callable=True)
    give_sale(tables, callable_bond, "30-Year", "2008-11-12")
    expected = """
        contract, cusip, conversion_factor, first_delivery_date, last_trading_date, last_delivery_date
        FV,       B,     0.8653,            2008-12-01,          2008-12-31,        2009-01-06
        TU,       A,     0.9229,            2008-12-01,          2008-12-31,        2009-01-06
        TY,       C,     0.8357,            2008-12-01,          2008-12-19,        2008-12-31
        US,       D,     0.7943,            2008-12-01,          2008-12-19,        2008-12-31"""
    found = tables.compute(futures.futures_baskets)
    assert_rows(found[found.delivery_month == "2008-12-01"], expected)


def test_a_note_that_is_sold_again_as_a_shorter_issue_joins_that_basket_then(tables):
    note = Bond("91282CGQ8", 4, "2023-02-28", "2030-02-28")
    note.give(tables)
    give_sale(tables, note, "7-Year", "2023-02-23", "2023-02-28")
    give_sale(tables, note, "5-Year", "2025-02-25", "2025-02-28")
    found = tables.compute(futures.futures_baskets).query("contract == 'FV'")
    months = ["2025-03-01", "2025-06-01", "2025-09-01", "2025-12-01"]  # the last has exactly 50 months left
    assert_rows(found, {"delivery_month": months, "eligible_from": "2025-02-25"})
    assert found.conversion_factor.iloc[-1] == 0.9272  # CME's


@proves(futures.futures_prices)
def test_a_futures_price_is_the_latest_that_was_loaded_for_a_market_day(tables):
    rows = {
        "date": ["2024-03-28", "2024-03-28", "2024-03-29"],
        "price": [110.5, 110.75, 110.75],
        "load_id": [1, 2, 2],
    }
    tables.give(raw.futures_prices, rows, contract="TY", delivery_month="2024-06-01")
    assert_rows(tables.compute(futures.futures_prices), {"date": "2024-03-28", "price": 110.75})
    assert "closed" in tables.gaps(futures.futures_prices).reason.item()  # Good Friday


@proves(futures.futures_basis)
def test_the_cheapest_is_the_best_security_on_its_better_day(tables):
    give_basket(tables)
    prices, expected = {HIGH: 102.38, LOW: 91.09}, []
    for bond, better_day in ((HIGH, LAST), (LOW, FIRST)):
        first, last, best = (delivered(bond, prices[bond], day) for day in (FIRST, LAST, better_day))
        assert best[2] == max(first[2], last[2])
        expected.append(
            {
                "cusip": bond.cusip,
                "futures_price": FUTURES_PRICE,
                "conversion_factor": FACTORS[bond],
                "gross_basis": prices[bond] - FUTURES_PRICE * FACTORS[bond],
                "implied_repo_pct": last[0],
                "term_rate_pct": last[1],
                "implied_repo_spread_bp": last[2],
                "net_basis": last[3],
                "first_day_implied_repo_pct": first[0],
                "first_day_spread_bp": first[2],
                "delivery_date": better_day,
                "best_implied_repo_pct": best[0],
                "best_spread_bp": best[2],
                "is_cheapest": bond is LOW,
            }
        )
    assert (
        expected[0]["implied_repo_pct"] > expected[1]["implied_repo_pct"]
    )  # the last day alone would name HIGH
    assert_rows(basis(tables, prices), expected, atol=1e-8)


def test_each_day_is_measured_against_the_rate_until_then(tables):
    give_basket(tables)
    # The term rate rises by 30 bp between the two days. HIGH's implied repo rises by less, so the first is better.
    prices = {HIGH: 102.19, LOW: 91.3}
    first, last = (delivered(HIGH, prices[HIGH], day)[0] for day in (FIRST, LAST))
    assert 0 < last - first < 0.25
    found = basis(tables, prices, curve=(5.0, 3.2))
    assert_rows(found[:1], {"delivery_date": FIRST, "best_implied_repo_pct": first, "is_cheapest": True})


@pytest.mark.parametrize(
    ("date", "settles", "early", "low_price", "high_price", "cheapest"),
    [
        ("2023-11-27", "2023-11-28", FIRST, 91.70, 102.30, LOW),
        ("2023-11-27", "2023-11-28", FIRST, 91.70, 102.28, HIGH),
        ("2023-12-05", "2023-12-06", "2023-12-06", 91.74, 102.28, LOW),
    ],
)
def test_near_the_first_day_early_delivery_still_counts(
    tables, date, settles, early, low_price, high_price, cheapest
):
    give_basket(tables)
    high = delivered(HIGH, high_price, LAST, date, settles)
    on_first = delivered(LOW, low_price, FIRST, date, settles)[3] if early == FIRST else None
    low_net_basis = on_first or low_price - FUTURES_PRICE * FACTORS[LOW]  # delivered at once, it has no carry
    assert (low_net_basis < high[3]) == (cheapest is LOW)
    expected = {
        "delivery_date": [LAST, early],
        "best_implied_repo_pct": [high[0], None],
        "best_spread_bp": [high[2], None],
        "first_day_spread_bp": None,
        "is_cheapest": [cheapest is HIGH, cheapest is LOW],
    }
    assert_rows(basis(tables, {HIGH: high_price, LOW: low_price}, date, settles), expected, atol=1e-8)
    assert "that day is close or past" in reasons(tables)


@pytest.mark.parametrize(
    ("date", "settles", "known"), [("2023-12-13", "2023-12-14", 2), ("2023-12-14", "2023-12-15", 0)]
)
def test_implied_repo_ends_21_days_before_delivery(tables, date, settles, known):
    give_basket(tables)
    found = basis(tables, {HIGH: 102.25, LOW: 91.72}, date, settles)
    assert (found.implied_repo_pct.count(), found.net_basis.count()) == (known, 2)
    assert ("close to the last delivery day" in reasons(tables)) == (not known)


def test_without_a_riskfree_curve_the_highest_implied_repo_decides(tables):
    give_basket(tables)
    prices = {HIGH: 102.38, LOW: 91.09}
    expected = {
        "delivery_date": [LAST, FIRST],
        "best_implied_repo_pct": [delivered(HIGH, 102.38, LAST)[0], delivered(LOW, 91.09, FIRST)[0]],
        "best_spread_bp": None,
        "net_basis": None,
        "is_cheapest": [False, True],
    }
    assert_rows(basis(tables, prices, curve=None), expected)
    assert "no riskfree curve" in reasons(tables)


def test_without_a_riskfree_curve_nothing_is_the_cheapest_near_delivery(tables):
    give_basket(tables)
    found = basis(tables, {HIGH: 102.28, LOW: 91.74}, "2023-12-05", "2023-12-06", curve=None)
    assert found[["delivery_date", "best_implied_repo_pct", "net_basis", "is_cheapest"]].isna().all(axis=None)
    assert "they need a riskfree curve" in reasons(tables)


@pytest.mark.parametrize("error", [-1, 1])
def test_a_futures_price_far_from_its_basket_is_set_aside(tables, error):
    give_basket(tables)
    assert basis(tables, {HIGH: 102.38, LOW: 91.09}, quote=("TU", "2023-12-01", FUTURES_PRICE + error)).empty
    assert reasons(tables).startswith("set aside, an odd price")


def test_a_futures_price_that_suits_only_the_first_day_is_not_odd(tables):
    give_basket(tables)
    # LOW's net basis is 0.2 on the first day and 0.7 on the last. The limit is about 0.55.
    assert basis(tables, {HIGH: 103.5, LOW: 91.33}).is_cheapest.tolist() == [False, True]


def test_there_is_no_basis_after_the_last_day_of_trading(tables):
    give_basket(tables)
    assert basis(tables, {HIGH: 102.16, LOW: 91.72}, "2024-01-02", "2024-01-03").empty


def test_an_expired_contract_says_so(tables):
    give_basket(tables)
    tables.give(
        raw.futures_prices, {"date": DAY, "contract": "TU", "delivery_month": "2023-09-01", "price": 101.3}
    )
    assert set(basis(tables, {HIGH: 102.38, LOW: 91.09}).delivery_month) == {pd.Timestamp("2023-12-01")}
    assert_rows(tables.gaps(futures.futures_basis), {"subject": "TU 2023-09"})
    assert "has expired" in reasons(tables)


@pytest.mark.parametrize("fault", ["a member has no price", "a note has no auction"])
def test_nothing_is_called_the_cheapest_of_a_basket_that_is_not_all_known(tables, fault):
    give_basket(tables)
    prices = {HIGH: 102.38}
    if fault == "a note has no auction":
        prices[LOW] = 91.09
        note = {"cusip": "UNSOLD", "security_type": "note", "maturity_date": "2025-10-31"}
        tables.give(market.securities, note, first_seen_date=DAY)
    found = basis(tables, prices)
    assert (len(found), found.is_cheapest.count()) == (len(prices), 0)
    assert "no sound price, or no auction on file" in reasons(tables)


def test_the_bond_that_was_barred_in_2015_leaves_the_basket_and_the_price_stays(tables):
    barred = Bond("912810FP8", 5.375, "2001-02-15", "2031-02-15", "bond")
    cheapest = Bond("912810FT0", 4.5, "2006-02-15", "2036-02-15", "bond")
    for bond, sold in ((barred, "2001-02-08"), (cheapest, "2006-02-09")):
        bond.give(tables)
        give_sale(tables, bond, "30-Year", sold)
    # With factors of 0.9376 and 0.8244, their gross bases are -11.5 and +0.8.
    found = basis(
        tables,
        {barred: 142.3, cheapest: 136},
        "2015-04-01",
        "2015-04-02",
        ("US", "2015-06-01", 164),
        (0.1, 0.2),
    )
    assert_rows(found, {"cusip": "912810FT0", "is_cheapest": True})
    baskets = tables.read(futures.futures_baskets).query("cusip == '912810FP8'")
    assert baskets.delivery_month.max() == pd.Timestamp("2015-03-01")


def test_late_morning_prices_give_no_implied_repo_against_a_closing_futures_price(tables):
    give_basket(tables)
    late = {"cusip": ["LOW", "HIGH"], "clean_price": [91.3, 102.4], "caveat": "late"}
    tables.give(market.prices, late, date=DAY, settlement_date=DAY, is_provisional=True)
    unknown = dict.fromkeys(["implied_repo_pct", "first_day_spread_bp", "best_spread_bp", "is_cheapest"])
    assert_rows(basis(tables, {}), unknown | {"cusip": ["HIGH", "LOW"], "caveat": "late"})
    assert "late-morning prices" in reasons(tables)
