"""The free float, buybacks and the debt's profile, by hand from a few rows."""

import pandas as pd
import pytest

from models import curves, debt, market, raw, tips
from tests.market.files import give_file
from tests.support.proofs import proves
from tests.support.tables import assert_rows

REPORT = "2024-04-03"


def give_totals(tables, day, **totals):
    tables.give(market.series, {"series": list(totals), "value": list(totals.values())}, date=day)


@proves(debt.free_float)
def test_the_float_is_what_the_last_report_and_later_auctions_leave(tables):
    tables.give(market.securities, {"cusip": ["A", "B", "S"], "security_type": ["tips", "note", "strip"]})
    amounts = """
        cusip, date, outstanding_usd
        A, 2024-04-03, 40e9
        A, 2024-04-09, 65e9
        B, 2024-01-02, 30e9"""
    tables.give(debt.outstanding, amounts)
    # The report already holds what was issued on its own day.
    sales = {"auction_date": ["2024-03-27", "2024-04-04"], "issue_date": [REPORT, "2024-04-09"]}
    tables.give(market.auctions, sales | {"soma_accepted_usd": [1e9, 3e9]}, cusip="A")
    tables.give(debt.fed_holdings, {"cusip": "A", "par_usd": 9e9, "inflation_usd": 2e9}, date=REPORT)
    give_totals(tables, REPORT, soma_tips=9e9, soma_tips_inflation=2e9)
    days = ["2024-04-02", "2024-04-08", "2024-04-09", "2024-04-13", "2024-04-14"]
    tables.give(market.prices, {"date": days}, cusip="A")
    tables.give(market.prices, {"cusip": ["B", "S"]}, date="2024-04-08")
    expected = {
        "date": [REPORT, "2024-04-08", "2024-04-08", "2024-04-09", "2024-04-13"],
        "cusip": list("AABAA"),
        "outstanding_usd": [40e9, 40e9, 30e9, 65e9, 65e9],
        "fed_usd": [9e9, 9e9, 0, 12e9, 12e9],
        "float_usd": [31e9, 31e9, 30e9, 53e9, 53e9],
        "fed_share_pct": [22.5, 22.5, 0, 100 * 12 / 65, 100 * 12 / 65],
        "holdings_date": REPORT,
    }
    assert_rows(tables.compute(debt.free_float), expected)


def test_a_holding_that_is_unlisted_or_too_large_gives_no_float(tables):
    tables.give(debt.outstanding, {"cusip": ["A", "B"], "outstanding_usd": [1e9, 30e9]}, date="2024-01-02")
    tables.give(debt.fed_holdings, {"cusip": ["A", "C"], "par_usd": [9e9, 4e9]}, date=REPORT)
    give_totals(tables, REPORT, soma_notes_bonds=20e9)
    tables.give(market.prices, {"date": REPORT, "cusip": "B"})
    expected = {"fed_usd": [9e9, None, 4e9], "float_usd": None, "fed_share_pct": None}
    assert_rows(tables.compute(debt.free_float), expected)
    reasons = " ".join(tables.gaps(debt.free_float).reason)
    assert all(part in reasons for part in ("more than is outstanding of A", "only a part", "are unknown"))


# Market days since the operation of 1 April 2024, which follows Good Friday.
EVENT_DAYS = {"03-21": -6, "03-22": -5, "03-28": -1, "04-01": 0, "04-08": 5, "04-09": 6}
# Each residual on the day of the operation, and its rise by the day.
RESIDUALS = {
    "A": (3.0, -0.5),
    "B": (1.5, 0.25),
    "C": (-2.0, 0.1),
    "D": (0.5, 0.2),
    "E": (0.4, 0.6),
    "SHORT": (40, 1),
}


def give_operation(tables):
    operation = {"operation_date": "2024-04-01", "start_time": "13:40"}
    totals = {"limit_usd": 2e9, "offered_usd": 5.5e9, "accepted_usd": 1.4e9}
    tables.give(raw.buyback_operations, operation | totals, settlement_date="2024-04-02")
    results = """
        cusip, accepted_usd, price, rate_pct
        A, 9e8, 97.25,
        B, 3e8, 88.5,
        BILL, 1.5e8, , 5.21
        C, 0, ,
        D, 0, ,
        E, 0, ,
        SHORT, 0.5e8, 99.75,"""
    tables.give(raw.buybacks, results, **operation)
    tables.give(market.securities, {"cusip": list("ABCDE")}, maturity_date="2030-05-15")
    tables.give(market.securities, {"cusip": "SHORT", "maturity_date": "2024-06-15"})
    days = [f"2024-{day}" for day in EVENT_DAYS]
    for table in (curves.curve_residuals, tips.real_residuals):
        rows = [
            {"date": day, "cusip": cusip, "residual_bp": level + rise * since}
            for cusip, (level, rise) in RESIDUALS.items()
            for day, since in zip(days, EVENT_DAYS.values(), strict=True)
            if (cusip == "B") == (table is tips.real_residuals)
        ]
        tables.give(table, rows)


@proves(debt.buybacks)
def test_a_buyback_has_the_residual_of_the_close_before(tables):
    give_operation(tables)
    expected = {
        "settlement_date": "2024-04-02",
        "accepted_usd": [9e8, 3e8, 1.5e8, 0, 0, 0, 0.5e8],
        "price": [97.25, 88.5, None, None, None, None, 99.75],
        "residual_bp": [3 + 0.5, 1.5 - 0.25, None, -2 - 0.1, 0.5 - 0.2, 0.4 - 0.6, None],
        "rate_pct": [None, None, 5.21, None, None, None, None],
    }
    assert_rows(tables.compute(debt.buybacks), expected)


@proves(debt.buyback_residuals)
@proves(debt.buyback_operations)
def test_the_issues_bought_are_weighted_and_those_left_are_not(tables):
    give_operation(tables)
    # One that had no residual the day before stays out on every day, so that the means compare.
    tables.give(
        raw.buybacks, {"cusip": "LATE", "accepted_usd": 0}, operation_date="2024-04-01", start_time="13:40"
    )
    tables.give(tips.real_residuals, {"date": "2024-04-08", "cusip": "LATE", "residual_bp": 7.5})
    days = [-5, -1, 0, 5]
    bought = [(9 * (3 - 0.5 * day) + 3 * (1.5 + 0.25 * day)) / 12 for day in days]
    left = [(-2 + 0.5 + 0.4 + (0.1 + 0.2 + 0.6) * day) / 3 for day in days]
    means = {
        "bought_bp": bought,
        "left_bp": left,
        "difference_bp": [one - other for one, other in zip(bought, left, strict=True)],
    }
    counts = {"event_day": days, "bought_count": 2, "left_count": 3}
    assert_rows(tables.build(debt.buyback_residuals), means | counts)
    day_before = {name: values[1] for name, values in means.items()}
    totals = {"limit_usd": 2e9, "offered_usd": 5.5e9, "accepted_usd": 1.4e9}
    assert_rows(tables.compute(debt.buyback_operations), totals | day_before)
    assert tables.gaps(debt.buyback_operations).empty


def test_two_operations_of_a_day_stay_apart_and_what_is_missing_is_told(tables):
    results = {"start_time": ["10:40", "13:40"], "accepted_usd": [1e6, 5e8]}
    tables.give(raw.buybacks, results, operation_date="2024-04-03", cusip="A")
    operations = """
        operation_date, settlement_date, accepted_usd
        2024-04-01, 2024-04-02, 7e6
        2024-04-03, 2024-04-04, 5e8
        2024-04-09, 2024-04-10,"""
    tables.give(raw.buyback_operations, operations, start_time="13:40")
    assert_rows(tables.compute(debt.buybacks), results | {"settlement_date": [None, "2024-04-04"]})
    assert "its operation is not loaded" in " ".join(tables.gaps(debt.buybacks).reason)
    tables.compute(debt.buyback_operations)
    assert_rows(tables.gaps(debt.buyback_operations), {"date": "2024-04-01"})


def test_a_rate_in_the_place_of_a_price_is_no_price(tables):
    details = "operation_date,operation_start_time_est,cusip_nbr,par_amt_accepted,weighted_avg_accepted_price\n"
    details += "2021-03-02,10:00 AM,912796C49,2000000,0.085\n2021-03-02,10:00 AM,912828Z45,1000000,-0.004\n"
    details += "2021-03-02,10:00 AM,912810SN9,1000000,44.5\n2021-03-02,10:00 AM,912810SP4,0,0.000\n"
    operations = "Operation Date,Operation Start Time (EST),Settlement Date,Total Par Amount Accepted,Max Par Amount Redeemed\n"
    operations += "2021-03-02,10:00 AM,2021-03-03,4000000,25000000\n"
    give_file(tables, details)
    give_file(tables, operations)
    expected = {"price": [None, 44.5, None, None], "rate_pct": [0.085, None, None, -0.004]}
    assert_rows(tables.compute(debt.buybacks), expected)
    assert "Treasury gives the rate or margin" in " ".join(tables.gaps(debt.buybacks).reason)
    assert_rows(tables.compute(debt.buyback_operations), {"limit_usd": 25e6})


def give_march_statement(tables, note_usd=90e9):
    """31 March 2024 is a Sunday, so the note that is due on the 30th is not yet paid."""
    issues = """
        cusip, security_type, issue_date, maturity_date
        BILL, bill, 2024-01-04, 2024-07-05
        DUE, note, 2022-03-31, 2024-03-30
        FRN, frn, 2024-01-31, 2026-01-31
        NOTE, note, 2024-02-15, 2034-02-15
        TIPS, tips, 2023-04-28, 2028-04-15
        MATURED, bill, 2023-12-28, 2024-03-28
        STRIP, strip, 2024-02-15, 2034-02-15
        LATER, bill, 2024-05-02, 2024-08-01"""
    tables.give(market.securities, issues)
    stated = {
        "cusip": ["BILL", "DUE", "FRN", "NOTE", "TIPS"],
        "outstanding_usd": [70e9, 5e9, 30e9, note_usd, 44e9],
    }
    tables.give(debt.amounts_outstanding, stated, date="2024-03-31", source="debt_statement")


@proves(debt.debt_profile)
def test_the_profile_weighs_each_security_with_its_inflation(tables):
    give_march_statement(tables)
    give_totals(tables, "2024-03-20", soma_bills=1e9)
    give_totals(tables, "2024-04-17", soma_bills=7e9)  # too early to stand for April's end
    give_totals(
        tables, "2024-03-27", soma_bills=6e9, soma_notes_bonds=25e9, soma_tips=8e9, soma_tips_inflation=1e9
    )
    give_totals(tables, "2024-03-27", soma_frns=2e9, soma_mbs=50e9)
    # April has prices but no statement, and May has an issue whose amount is unknown.
    amounts = {"cusip": ["BILL", "FRN", "NOTE", "TIPS"], "outstanding_usd": [75e9, 30e9, 90e9, 42e9]}
    tables.give(debt.outstanding, amounts, date="2024-04-15")
    tables.give(market.tips_terms, {"cusip": "TIPS", "base_cpi": 300.0})
    tables.give(market.reference_cpi, {"date": ["2024-04-30", "2024-05-31"], "reference_cpi": [318.0, 319.0]})
    for day in ("2024-04-30", "2024-05-31", "2024-06-27"):  # the last is not its month's last market day
        tables.give(market.prices, {"cusip": [str(number) for number in range(100)]}, date=day)
    march, april = 70 + 5 + 30 + 90 + 44, 75 + 30 + 90 + 42 * 1.06
    expected = {
        "date": ["2024-03-31", "2024-04-30", "2024-05-31"],
        "outstanding_usd": [march * 1e9, 239.52e9, None],
        "average_maturity_years": [
            (70 * 96 + 30 * 671 + 90 * 3608 + 44 * 1476) / march / 365.25,
            (75 * 66 + 30 * 641 + 90 * 3578 + 42 * 1.06 * 1446) / april / 365.25,
            None,
        ],
        "bill_share_pct": [100 * 70 / march, 100 * 75 / april, None],
        "frn_share_pct": [100 * 30 / march, 100 * 30 / april, None],
        "tips_share_pct": [100 * 44 / march, 100 * 42 * 1.06 / april, None],
        "fed_share_pct": [100 * (6 + 25 + 8 + 1 + 2) / march, None, None],
        "security_count": [5, 4, 5],
        "unknown_count": [0, 0, 1],
    }
    assert_rows(tables.compute(debt.debt_profile), expected)


@pytest.mark.parametrize(
    ("note_usd", "total_usd", "reason"), [(90e9, 239e9, "cannot be true"), (-5e6, None, "are unknown")]
)
def test_amounts_that_cannot_be_true_leave_the_profile_unknown(tables, note_usd, total_usd, reason):
    give_march_statement(tables, note_usd)
    give_totals(tables, "2024-03-27", soma_notes_bonds=240e9)
    assert_rows(tables.compute(debt.debt_profile), {"outstanding_usd": total_usd, "fed_share_pct": None})
    assert reason in tables.gaps(debt.debt_profile).reason.item()


@pytest.mark.parametrize(
    ("total_usd", "words"), [(239.1e9, None), (235e9, "$4 billion above"), (241e9, "$2 billion below")]
)
def test_a_profile_that_differs_from_the_statements_total_says_why(tables, total_usd, words):
    give_march_statement(tables)  # of $239 billion
    total = {"debt_type": "marketable", "debt_class": "total", "outstanding_usd": total_usd}
    tables.give(debt.debt_totals, total, date="2024-03-31")
    [caveat] = tables.compute(debt.debt_profile).caveat
    assert caveat.startswith(words) if words else pd.isna(caveat)
