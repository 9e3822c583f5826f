"""The indexes, on two or three securities worked out by hand."""

import pytest
from pytest import approx

from models import bonds, debt, frns, market, returns, tips
from pricing import BOND_MARKET
from tests.support.proofs import proves
from tests.support.tables import as_frame, assert_rows

TERMS = """
    cusip, security_type, issue_date, maturity_date
    A,     note,          2023-02-15, 2026-02-15
    B,     note,          2019-08-15, 2026-08-15"""
AMOUNTS = {"cusip": ["A", "B"], "date": "2023-06-30", "outstanding_usd": [1e9, 3e9]}
DAYS = """
    date,       cusip, full_price, payment, return_pct, yield_pct, modified_duration
    2024-01-31, A,     102,        0,       0,          4.0,       1.9
    2024-01-31, B,     96,         0,       0,          4.4,       2.4
    2024-02-01, A,     101,        2,       0,          4.1,       1.8
    2024-02-01, B,     97,         0,       0,          4.3,       2.3
    2024-02-02, A,     100,        0,       0,          4.2,       1.7
    2024-02-02, B,     95,         0,       0,          4.6,       2.2"""


def give(tables, days=DAYS, terms=TERMS, amounts=AMOUNTS):
    """The indexes read from return_pct only whether it is known."""
    tables.give(market.securities, terms)
    tables.give(debt.outstanding, amounts)
    for table in (returns.security_returns, bonds.bond_analytics):
        tables.give(table, as_frame(days).filter(table.columns.keys()))


def index(tables, name="1-3y"):
    tables.compute(returns.index_days)
    return tables.compute(returns.return_indexes).query("index_name == @name").reset_index()


def reasons(tables, name="1-3y"):
    return " | ".join(tables.gaps(returns.return_indexes).query("subject == @name").reason)


def steady(first, last, cusips=("A", "B")):
    """Prices that rise by 1 on each market day from 100."""
    days = BOND_MARKET.days(first, last).astype(str)
    rows = [
        {"date": day, "cusip": cusip, "full_price": 100 + step}
        for step, day in enumerate(days)
        for cusip in cusips
    ]
    return as_frame(rows).assign(payment=0, return_pct=0, yield_pct=4, modified_duration=2)


@proves(returns.return_indexes)
def test_members_are_weighted_by_value_and_a_coupon_stays_as_cash(tables):
    give(tables)
    worth = [102 + 3 * 96, 103 + 3 * 97, 102 + 3 * 95]
    expected = {
        "level": [100, 100 * 394 / 390, 100 * 387 / 390],
        "return_pct": [None, 100 * (worth[1] / worth[0] - 1), 100 * (worth[2] / worth[1] - 1)],
        "yield_pct": [(408 + 288 * 4.4) / 390, (101 * 4.1 + 291 * 4.3) / 392, (420 + 285 * 4.6) / 385],
        "modified_duration": [
            (102 * 1.9 + 288 * 2.4) / 390,
            (101 * 1.8 + 291 * 2.3) / 392,
            (170 + 285 * 2.2) / 385,
        ],
        "coverage_pct": 100,
        "base_date": "2024-01-31",
        "caveat": None,
    }
    assert_rows(index(tables), expected)


def test_a_later_issue_or_reopening_waits_for_the_next_month_end(tables):
    days = steady("2024-01-31", "2024-03-01", "ABC")
    days.loc[days.cusip != "A", "full_price"] = 100
    give(tables, days)
    tables.give(
        market.securities,
        {"cusip": "C", "issue_date": "2024-02-01", "maturity_date": "2026-01-31"},
        security_type="note",
    )
    tables.give(debt.outstanding, {"cusip": ["A", "C"], "outstanding_usd": [2e9, 5e9]}, date="2024-02-01")
    february = 100 * (120 + 300) / 400
    assert index(tables).level[-2:].tolist() == approx([february, february * (242 + 800) / (240 + 800)])


@pytest.mark.parametrize(
    ("kind", "maturity", "names"),
    [
        ("note", "2025-01-30", []),
        ("note", "2025-01-31", ["1-3y", "treasury"]),
        ("note", "2027-01-31", ["3-7y", "treasury"]),
        ("note", "2034-01-30", ["7-10y", "treasury"]),
        ("bond", "2043-11-15", ["10-20y", "treasury"]),
        ("bond", "2044-02-15", ["20y+", "treasury"]),
        ("bill", "2024-02-27", []),
        ("bill", "2024-04-25", ["bills"]),
        ("bill", "2024-04-30", []),
        ("tips", "2025-01-15", []),
        ("tips", "2025-04-15", ["tips"]),
        ("frn", "2024-04-30", ["frns"]),
        ("strip", "2030-02-15", []),
    ],
)
def test_a_security_belongs_by_its_kind_and_the_time_left(tables, kind, maturity, names):
    give(
        tables,
        terms={"cusip": "A", "security_type": kind, "issue_date": "2023-06-30", "maturity_date": maturity},
    )
    found = tables.compute(returns.index_days)
    assert found.index_name[found.date == "2024-02-01"].tolist() == names


def test_tips_and_frns_have_their_own_yields(tables):
    give(
        tables,
        as_frame(DAYS).drop(columns=["yield_pct", "modified_duration"]),
        as_frame(TERMS).assign(security_type=["tips", "frn"]),
    )
    tables.give(
        tips.tips_analytics, {"cusip": "A", "real_yield_pct": 1.8, "modified_duration": 1.9}, date="2024-01-31"
    )
    tables.give(frns.frn_spreads, {"cusip": "B", "index_pct": 5.2, "discount_margin_bp": 20}, date="2024-01-31")
    assert_rows(index(tables, "tips")[:1], {"yield_pct": 1.8, "modified_duration": 1.9})
    assert_rows(index(tables, "frns")[:1], {"yield_pct": 5.475, "modified_duration": 7 / 365})


def test_a_redeemed_member_stays_as_cash(tables):
    days = as_frame(DAYS).drop(index=4)
    days.loc[2, ["full_price", "payment"]] = 0, 103
    give(tables, days)
    assert_rows(index(tables)[2:], {"level": 100 * (103 + 285) / 390, "coverage_pct": 100, "yield_pct": 4.6})


def test_a_benchmark_holds_the_issue_that_was_on_the_run_at_the_month_end(tables):
    give(tables)
    ranks = {"date": ["2024-01-31", "2024-01-31", "2024-02-01"], "run_rank": [0, 1, 0], "cusip": list("BAA")}
    tables.give(market.on_the_run, ranks, tenor_years=3)
    assert index(tables, "3y").level.tolist() == approx([100, 100 * 97 / 96, 100 * 95 / 96])
    assert index(tables, "2y").level.isna().all()
    assert "no security is known" in reasons(tables, "2y")


def test_a_member_without_a_return_leaves_and_the_coverage_says_so(tables):
    give(tables, as_frame(DAYS).drop(index=2))
    found = index(tables)
    assert_rows(found, {"level": [100, 100 * 97 / 96, 100 * 95 / 96], "coverage_pct": [100, 50, 50]})
    assert "under 95%" in found.caveat[1]


def test_an_index_that_covers_too_little_has_no_numbers(tables):
    give(tables, amounts={"cusip": ["A", "C"], "date": "2023-06-30", "outstanding_usd": 1e9})
    tables.give(market.securities, as_frame(TERMS)[:1], cusip="C")  # never priced, as B has no amount
    blank = dict.fromkeys(["level", "return_pct", "yield_pct", "modified_duration", "base_date"])
    assert_rows(index(tables), {"coverage_pct": [100 / 3] * 3, **blank})
    assert "under 50%" in reasons(tables)


def test_without_auctions_the_coverage_is_in_doubt(tables):
    give(tables, terms=as_frame(TERMS).rename(columns={"issue_date": "first_seen_date"}))
    assert index(tables).caveat.str.contains("auctions are not loaded").all()


def test_the_level_starts_again_at_the_month_end_after_a_hole(tables):
    give(tables, steady("2024-01-31", "2024-03-01").query("date != '2024-02-02'"))
    found = index(tables).set_index("date")
    assert found.level.dropna().tolist() == approx([100, 101, 100, 100 * 121 / 120])
    assert found.base_date.dropna().astype(str).tolist() == ["2024-01-31"] * 2 + ["2024-02-29"] * 2
    assert "starts again" in found.caveat["2024-02-29"]


@pytest.mark.parametrize(("amount", "caveat"), [(1e9, "a step"), (1e7, None)])
def test_an_index_has_the_caveat_of_a_member_that_matters(tables, amount, caveat):
    days = as_frame(DAYS).assign(caveat=["a step", None, "a step", None, None, None])
    give(tables, days, amounts=AMOUNTS | {"outstanding_usd": [amount, 3e9]})
    assert_rows(index(tables), {"caveat": [None, caveat, None]})
