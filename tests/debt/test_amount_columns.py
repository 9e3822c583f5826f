"""Amounts outstanding, payments, reconstitution and the count of issues, by hand from a few rows."""

from models import debt, market, raw
from tests.support.proofs import proves
from tests.support.tables import as_frame, assert_rows

MONTH_END = "2024-04-30"


@proves(debt.amounts_outstanding)
@proves(debt.stripped_amounts)
@proves(debt.debt_totals)
@proves(debt.fed_holdings)
def test_statements_and_reports_are_published_as_last_loaded(tables):
    issue, total = {"cusip": "A"}, {"debt_type": "marketable", "debt_class": "bills"}
    stripped = {"outstanding_usd": 41e9, "stripped_usd": 6e9, "reconstituted_usd": 3e8}
    for versions, table, key, amounts in (
        (
            raw.amounts_outstanding,
            debt.amounts_outstanding,
            issue,
            {"outstanding_usd": 52e9, "inflation_usd": 9e9},
        ),
        (raw.stripped_amounts, debt.stripped_amounts, issue, stripped),
        (raw.debt_totals, debt.debt_totals, total, {"held_by_public_usd": 5.8e12, "outstanding_usd": 5.9e12}),
        (raw.fed_holdings, debt.fed_holdings, issue, {"par_usd": 7e9, "inflation_usd": 2e9}),
    ):
        tables.give(versions, key | amounts, date=MONTH_END, load_id=2)
        tables.give(versions, key | dict.fromkeys(amounts, 1e9), date=MONTH_END)
        assert_rows(tables.compute(table), key | amounts)


def give_buyback(tables, day, cusip, accepted_usd, settlement_date=None):
    operation = {"operation_date": day, "start_time": "13:40"}
    tables.give(raw.buybacks, operation, cusip=cusip, accepted_usd=accepted_usd)
    if settlement_date:
        tables.give(raw.buyback_operations, operation, settlement_date=settlement_date)


@proves(debt.outstanding)
def test_sales_and_buybacks_count_from_settlement_and_once_beside_a_statement(tables):
    sales = """
        auction_date, issue_date, accepted_usd, is_reopening
        2024-02-07, 2024-02-15, 42e9, False
        2024-03-12, 2024-03-15, 39e9, True
        2024-05-08, 2024-05-15, 37e9, True
        2024-06-11, 2024-06-17, , True"""  # only announced
    tables.give(market.auctions, sales, cusip="A", announcement_date="2024-01-31")
    give_buyback(tables, "2024-03-20", "A", 5e8, "2024-03-22")
    give_buyback(tables, "2024-03-28", "A", 2e8)  # without its operation it settles on the next market day
    give_buyback(tables, "2024-04-10", "A", 0, "2024-04-11")
    give_buyback(tables, "2024-04-29", "A", 3e8, MONTH_END)
    give_buyback(tables, "2024-05-01", "A", 7e8, "2024-05-02")
    stated = {"cusip": "A", "date": MONTH_END, "outstanding_usd": 80.1e9, "source": "debt_statement"}
    tables.give(debt.amounts_outstanding, stated)
    expected = {
        "date": ["2024-02-15", "2024-03-15", "2024-03-22", "2024-04-01", MONTH_END, "2024-05-02", "2024-05-15"],
        "outstanding_usd": [42e9, 42e9 + 39e9, 81e9 - 5e8, 80.5e9 - 2e8, 80.1e9, 80.1e9 - 7e8, 79.4e9 + 37e9],
        "source": ["auctions"] * 4 + ["debt_statement"] * 3,
    }
    assert_rows(tables.compute(debt.outstanding), expected)


def test_the_statements_inflation_is_taken_off_but_not_from_a_users_amount(tables):
    stated = {"cusip": ["A", "B"], "outstanding_usd": [52e9, 44e9], "source": ["debt_statement", "user"]}
    tables.give(debt.amounts_outstanding, stated, date=MONTH_END, inflation_usd=9e9)
    assert_rows(tables.compute(debt.outstanding), {"outstanding_usd": [52e9 - 9e9, 44e9]})


def test_a_statement_without_its_inflation_gives_no_amount_of_tips(tables):
    tables.give(market.securities, {"cusip": ["A", "B", "C"], "security_type": ["tips", "note", "tips"]})
    stated = {"cusip": ["A", "B", "C"], "source": ["debt_statement", "debt_statement", "user"]}
    tables.give(debt.amounts_outstanding, stated, date=MONTH_END, outstanding_usd=52e9)
    assert_rows(tables.compute(debt.outstanding), {"outstanding_usd": [None, 52e9, 52e9]})
    assert tables.gaps(debt.outstanding).subject.tolist() == ["A"]


def test_an_amount_is_unknown_without_its_first_sale_or_a_sales_size(tables):
    sales = """
        cusip, auction_date, issue_date, accepted_usd, is_reopening
        REOPENED, 2024-03-12, 2024-03-15, 39e9, True
        UNSIZED, 2024-02-07, 2024-02-15, 42e9, False
        UNSIZED, 2024-03-12, 2024-03-15, , True
        UNSIZED, 2024-04-10, 2024-04-15, 37e9, True"""
    tables.give(market.auctions, sales, price=99.5)
    assert_rows(tables.compute(debt.outstanding), {"outstanding_usd": [None, 42e9, None, None]})


def test_an_amount_that_fell_below_zero_is_unknown_until_the_next_statement(tables):
    sales = """
        auction_date, issue_date, accepted_usd, is_reopening
        2024-02-07, 2024-02-15, 42e9, False
        2024-04-08, 2024-04-10, 900e9, True"""
    tables.give(market.auctions, sales, cusip="A")
    give_buyback(tables, "2024-04-01", "A", 800e9, "2024-04-02")
    tables.give(debt.amounts_outstanding, {"cusip": "A", "date": MONTH_END, "outstanding_usd": 41e9})
    assert_rows(tables.compute(debt.outstanding), {"outstanding_usd": [42e9, None, None, 41e9]})
    assert tables.gaps(debt.outstanding).reason.str.contains("below zero").tolist() == [True, True]


def give_debt(tables, issues):
    """As of 30 April 2024, the month's last priced day. The amounts of before and after it must not count."""
    issues = as_frame(issues)
    tables.give(market.securities, issues.drop(columns="outstanding_usd"), first_seen_date="2020-01-02")
    for day, factor in {"2024-04-01": 3, "2024-04-29": 1, "2024-05-01": 2}.items():
        tables.give(
            debt.outstanding, issues[["cusip"]], date=day, outstanding_usd=factor * issues.outstanding_usd
        )
    tables.give(market.prices, {"date": ["2024-04-26", MONTH_END]}, cusip="A")


@proves(debt.treasury_payments)
def test_payments_are_the_coupons_and_principal_of_fixed_rate_debt(tables):
    issues = """
        cusip, security_type, coupon_pct, dated_date, issue_date, maturity_date, is_callable, outstanding_usd
        A, note, 4, , , 2025-05-15, , 60e9
        B, bond, 7.5, , , 2024-11-15, , 20e9
        SHORT_FIRST, note, 3, 2024-03-01, 2024-03-01, 2024-11-15, , 10e9
        BILL, bill, 0, , , 2024-10-31, , 70e9
        UNKNOWN, note, 2, , , 2024-10-31, ,
        TIPS, tips, 1, , , 2024-11-15, , 5e9
        FRN, frn, , , , 2024-10-31, , 5e9
        CALLABLE, bond, 9, , , 2024-11-15, True, 5e9
        UNISSUED, bill, 0, , 2024-05-02, 2024-10-31, , 5e9
        MATURED, bill, 0, , , 2024-04-30, , 5e9"""
    give_debt(tables, issues)
    may = 60e9 * 0.02 + 20e9 * 0.0375 + 10e9 * 0.015 * 75 / 182
    november = 60e9 * 0.02 + 20e9 * 0.0375 + 10e9 * 0.015
    expected = {
        "date": MONTH_END,
        "due_date": ["2024-05-15", "2024-10-31", "2024-11-15", "2025-05-15"],
        "payment_usd": [may, None, 30e9 + november, 61.2e9],
        "known_principal_usd": [0, 70e9, 30e9, 60e9],
        "known_interest_usd": [may, 0, november, 1.2e9],
        "security_count": [3, 2, 3, 1],
        "unknown_count": [0, 1, 0, 0],
    }
    assert_rows(tables.compute(debt.treasury_payments), expected, atol=0.005)  # rounded to cents
    assert tables.gaps(debt.treasury_payments).subject.tolist() == ["payment_usd"]


# Their coupons are 0.6, 1.2 and 1.0 billion. A bill cannot be stripped, so it adds nothing.
STRIPPABLE = """
    cusip, security_type, coupon_pct, maturity_date, outstanding_usd
    A, bond, 6, 2024-11-15, 20e9
    B, note, 4, 2025-05-15, 60e9
    C, note, 5, 2025-11-15, 40e9
    BILL, bill, 0, 2024-11-15, 70e9"""
# Each is held back by its last payment. Nothing else pays with the last of C.
MOST_ADDED = [(1.2e9 + 1e9) / 1.03, 1e9 / 1.02, 0]


@proves(debt.reconstitution_limits)
def test_an_issue_can_grow_by_what_the_others_pay_on_its_tightest_day(tables):
    give_debt(tables, STRIPPABLE)
    found = tables.compute(debt.reconstitution_limits)
    expected = {"outstanding_usd": [20e9, 60e9, 40e9], "most_added_usd": MOST_ADDED, "at_least_usd": MOST_ADDED}
    assert_rows(found, expected, atol=0.5)  # rounded to dollars
    assert_rows(found, {"most_added_pct": [100 * 2.2 / 1.03 / 20, 100 / 1.02 / 60, 0]}, atol=1e-8)
    capped = tables.compute(debt.reconstitution_limits, reconstitution_cap_pct=5)
    assert_rows(capped, {"most_added_usd": [0.05 * 20e9, 1e9 / 1.02, 0]}, atol=0.5)


def test_an_unknown_amount_leaves_a_lower_bound_where_it_matters(tables):
    give_debt(tables, STRIPPABLE + "\n    UNKNOWN, note, 2, 2024-11-15,")
    own = (20.6e9 + 1.2e9 + 1e9) / 1.01  # what the others pay does not depend on its own amount
    expected = {"most_added_usd": [None, *MOST_ADDED[1:], own], "at_least_usd": [*MOST_ADDED, own]}
    assert_rows(tables.compute(debt.reconstitution_limits), expected, atol=0.5)


@proves(debt.maturity_heterogeneity)
def test_issues_and_due_dates_are_counted_under_each_two_year_cycle(tables):
    issues = """
        cusip, security_type, issue_date, maturity_date
        3Y, note, 1997-02-18, 2000-02-15
        2Y_DEC, note, 1997-12-31, 1999-12-31
        2Y_JAN, note, 1998-02-02, 2000-01-31
        2Y_FEB, note, 1998-03-02, 2000-02-29
        52W_JAN, bill, 1998-01-08, 1999-01-07
        52W_FEB, bill, 1998-02-05, 1999-02-04
        TIPS, tips, 1998-01-15, 2008-01-15
        13W, bill, 1998-10-01, 1998-12-31
        26W, bill, 1999-07-22, 2000-01-20"""
    tables.give(market.securities, issues)
    # In September 1998 each of the four notes has three dates left, and each 52-week bill one.
    # At mid-month, 2Y_FEB reopens 3Y. As in the paper's footnote 56, 104-week bills come on 22 January and
    # 19 February 1998, and 26W reopens the first.
    expected = """
        fiscal_year, scenario, new_issue_count, new_bill_count, payment_date_count
        1997, 104_week_bills, 1, 0, 5
        1997, actual, 1, 0, 5
        1997, mid_month_notes, 1, 0, 5
        1998, 104_week_bills, 5, 4, 7
        1998, actual, 6, 2, 14
        1998, mid_month_notes, 5, 2, 11
        1999, 104_week_bills, 1, 1, 3
        1999, actual, 2, 2, 5
        1999, mid_month_notes, 2, 2, 4"""
    assert_rows(tables.compute(debt.maturity_heterogeneity), expected)
