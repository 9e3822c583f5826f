"""The summaries of richness, against hand calculations and Python's statistics module."""

import statistics

import numpy as np
import pandas as pd

from models import debt, market, richness
from tests.support.proofs import proves
from tests.support.tables import assert_rows

DAY = "2024-04-02"


def give_a_day(tables):
    """Two bills; four of five notes of 1-5 years, which is just enough; and one of two long bonds."""
    securities = """
        cusip, security_type, issue_date, maturity_date, is_callable
        B1, bill, 2024-01-04, 2024-07-05, False
        B2, bill, 2024-02-01, 2024-05-02, False
        N1, note, 2022-05-15, 2025-05-15, False
        N2, note, 2021-06-30, 2026-06-30, False
        N3, note, 2020-08-31, 2027-08-31, False
        N4, note, 2024-04-01, 2029-03-31, False
        UNPRICED, note, 2023-01-31, 2028-01-31, False
        L1, bond, 2020-02-18, 2050-02-15, False
        L2, bond, 2023-02-15, 2053-02-15, False
        SHORT, bill, 2024-02-01, 2024-05-01, False
        UNISSUED, note, 2024-04-15, 2027-04-15, False
        CALLABLE, bond, 1997-02-15, 2027-02-15, True
        TIPS, tips, 2023-04-28, 2028-04-15, False
    """
    measured = """
        cusip, maturity_bucket, richness_bp, credit_adjusted_richness_bp, price_premium, credit_adjusted_price_premium
        B1, bills, 9, 21, 0.02, 0.05
        B2, bills, -2, 11, -0.002, 0.01
        N1, 1-5y, 3, 17, 0.03, 0.2
        N2, 1-5y, -11, 4, -0.25, 0.1
        N3, 1-5y, -16, -1, -0.5, -0.04
        N4, 1-5y, -40, -22, -1.8, -1.0
        L1, 20-30y, -70, -45, -9, -6
    """
    # N1 was reopened before the day, and N2 is after it. N3's amount is unknown.
    amounts = """
        cusip, date, outstanding_usd
        B1, 2024-01-04, 70e9
        B2, 2024-02-01, 80e9
        N1, 2022-05-15, 30e9
        N1, 2024-04-02, 45e9
        N2, 2021-06-30, 60e9
        N2, 2024-04-03, 99e9
        N4, 2024-04-01, 67e9
        L1, 2020-02-18, 20e9
        L2, 2023-02-15, 25e9
    """
    tables.give(market.securities, securities)
    tables.give(richness.richness, measured, date=DAY)
    tables.give(debt.outstanding, amounts)


# Price premium / 100 * amount, for bills, 1-5 years and 20-30 years.
PREMIA = [0.02 * 70e7 - 0.002 * 80e7, 0.03 * 45e7 - 0.25 * 60e7 - 1.8 * 67e7, -9 * 20e7]
ADJUSTED_PREMIA = [0.05 * 70e7 + 0.01 * 80e7, 0.2 * 45e7 + 0.1 * 60e7 - 1.0 * 67e7, -6 * 20e7]


@proves(richness.richness_summary)
def test_a_bucket_has_means_if_four_fifths_of_it_are_measured_and_dollars_in_any_case(tables):
    give_a_day(tables)
    expected = {
        "maturity_bucket": ["bills", "1-5y", "20-30y"],
        "richness_bp": [(9 - 2) / 2, (3 - 11 - 16 - 40) / 4, None],
        "credit_adjusted_richness_bp": [(21 + 11) / 2, (17 + 4 - 1 - 22) / 4, None],
        "price_premium": [(0.02 - 0.002) / 2, (0.03 - 0.25 - 0.5 - 1.8) / 4, None],
        "credit_adjusted_price_premium": [(0.05 + 0.01) / 2, (0.2 + 0.1 - 0.04 - 1.0) / 4, None],
        "median_richness_bp": [(9 - 2) / 2, (-11 - 16) / 2, None],
        "median_credit_adjusted_richness_bp": [(21 + 11) / 2, (4 - 1) / 2, None],
        "cheap_share_pct": [50, 75, 100],
        "premium_usd": PREMIA,
        "credit_adjusted_premium_usd": ADJUSTED_PREMIA,
        "outstanding_usd": [70e9 + 80e9, 45e9 + 60e9 + 67e9, 20e9],
        "coverage_pct": [100, 75, 100],
        "security_count": [2, 4, 1],
        "bucket_count": [2, 5, 2],
    }
    found = tables.compute(richness.richness_summary)
    assert_rows(found.iloc[[2, 0, 1]], expected, rtol=1e-12)
    [(subject, reason)] = tables.gaps(richness.richness_summary)[["subject", "reason"]].to_numpy()
    assert subject == "20-30y"
    assert "under 80% of the bucket" in reason


def give_statement(tables, date, scale):
    classes = ["bills", "notes", "bonds", "tips", "total"]
    amounts = scale * np.array([200e9, 300e9, 100e9, 50e9, 650e9])
    rows = {"debt_class": classes, "outstanding_usd": amounts, "held_by_public_usd": 0.9 * amounts}
    tables.give(debt.debt_totals, rows, date=date, debt_type="marketable")


@proves(richness.richness_market)
def test_the_market_sums_all_buckets_but_its_cheap_share_leaves_out_bills(tables):
    give_a_day(tables)
    for date, scale in {"2024-02-29": 0.9, "2024-03-31": 1, "2024-04-30": 1.1}.items():
        give_statement(tables, date, scale)
    known = 70e9 + 80e9 + 45e9 + 60e9 + 67e9 + 20e9
    expected = {
        "cheap_share_pct": 100 * 4 / 5,
        "premium_usd": sum(PREMIA),
        "credit_adjusted_premium_usd": sum(ADJUSTED_PREMIA),
        "outstanding_usd": known,
        "coverage_pct": 100 * 6 / 7,
        "security_count": 7,
        "market_usd": 200e9 + 300e9 + 100e9,
        "debt_coverage_pct": 100 * known / 600e9,
        "caveat": "its dollars cover under 95% of the debt",
    }
    assert_rows(tables.build(richness.richness_market), expected, rtol=1e-12)


def test_a_debt_statement_serves_for_62_days(tables):
    give_statement(tables, "2024-01-31", 1)
    tables.give(richness.richness_summary, {"date": ["2024-04-02", "2024-04-03"]}, maturity_bucket="bills")
    assert_rows(
        tables.compute(richness.richness_market),
        {
            "market_usd": [600e9, None],
            "caveat": [None, "no debt statement shows how much of the debt its dollars cover"],
        },
    )


@proves(richness.richness_statistics)
def test_the_distribution_of_each_measure_passes_over_days_without_it(tables):
    means = {
        "credit_adjusted_price_premium": [0.3, None, -0.1, 0.9, None, None],
        "credit_adjusted_richness_bp": [12, None, 31, 17, 8, None],
        "price_premium": [-0.4, -0.7, 0.2, -1.9, -0.3, None],
        "richness_bp": [-7, -19, 4, -2, -11, -30],
    }
    days = pd.bdate_range(DAY, periods=6)
    tables.give(richness.richness_summary, {"date": days, **means}, maturity_bucket="1-5y")
    tables.give(richness.richness_summary, {"date": days[:2], "richness_bp": [5, 8]}, maturity_bucket="bills")
    samples = [(measure, "1-5y", values) for measure, values in means.items()]
    expected = []
    for measure, bucket, values in [*samples, ("richness_bp", "bills", [5, 8])]:
        known = [value for value in values if value is not None]
        q1, median, q3 = statistics.quantiles(known, method="inclusive")
        expected.append(
            {"measure": measure, "maturity_bucket": bucket, "day_count": len(known)}
            | {"mean": statistics.mean(known), "deviation": statistics.stdev(known)}
            | {"lowest": min(known), "q1": q1, "median": median, "q3": q3, "highest": max(known)}
        )
    assert_rows(tables.compute(richness.richness_statistics), expected)


@proves(richness.richness_correlations)
def test_correlations_are_of_changes_between_adjacent_month_ends(tables):
    # Eleven months across a new year. November is absent, and the last month stops on the 24th.
    ends = pd.date_range("2023-06-30", periods=11, freq="ME")
    levels = dict(zip(["bills", "1-5y"], np.random.default_rng(2).normal(size=(2, 2, 11)), strict=True))
    for bucket, (plain, adjusted) in levels.items():
        rows = pd.DataFrame({"date": ends, "richness_bp": plain, "credit_adjusted_richness_bp": adjusted}).drop(
            5
        )
        rows.loc[10, "date"] = pd.Timestamp("2024-04-24")
        rows.loc[3, "date"] = pd.Timestamp("2023-09-25")
        rows.loc[0, "credit_adjusted_richness_bp"] = None
        tables.give(richness.richness_summary, rows, maturity_bucket=bucket)
        earlier = {"date": "2023-08-28", "richness_bp": 50, "credit_adjusted_richness_bp": 60}
        tables.give(richness.richness_summary, earlier, maturity_bucket=bucket)
    tables.give(
        richness.richness_summary, {"date": ends[:5], "richness_bp": [1, 4, 2, 8, 3]}, maturity_bucket="0-1y"
    )

    def correlation(measure, months):
        changes = (
            [own[measure][month] - own[measure][month - 1] for month in months] for own in levels.values()
        )
        return statistics.correlation(*changes)

    found = tables.compute(richness.richness_correlations).query("maturity_bucket == 'bills'")
    expected = {
        "other_bucket": ["0-1y", "1-5y", "bills"],
        "correlation": [None, correlation(0, [1, 2, 3, 4, 7, 8, 9]), 1],
        "month_count": [4, 7, 7],
        "credit_adjusted_correlation": [None, correlation(1, [2, 3, 4, 7, 8, 9]), 1],
        "credit_adjusted_month_count": [0, 6, 6],
    }
    assert_rows(found, expected)


@proves(richness.richness_by_age)
def test_richness_by_age_is_the_mean_over_the_days_of_five_and_ten_year_notes(tables):
    securities = """
        cusip, security_type, issue_date, maturity_date
        A, note, 2024-01-31, 2029-01-31
        B, note, 2023-07-31, 2028-07-31
        TEN, note, 2022-02-15, 2032-02-15
        SEVEN, note, 2024-01-31, 2031-01-31
        TIPS, tips, 2023-04-28, 2028-04-15
    """
    # A month is 30.4375 days. A is -1, 30, 33 and 34 days old, B 31, and TEN 790.
    days = """
        cusip, date, richness_bp, credit_adjusted_richness_bp
        A, 2024-01-30, 99, 99
        A, 2024-03-01, -5, 9
        A, 2024-03-04, -7, 6
        A, 2024-03-05, -12,
        B, 2023-08-31, -20, -1
        TEN, 2024-04-15, -33, -14
        SEVEN, 2024-03-04, 99, 99
        TIPS, 2024-03-04, 99, 99
    """
    tables.give(market.securities, securities)
    tables.give(richness.richness, days)
    expected = {
        "tenor_years": [5, 5, 10],
        "age_months": [0, 1, 25],
        "richness_bp": [-5, (-7 - 12 - 20) / 3, -33],
        "credit_adjusted_richness_bp": [9, (6 - 1) / 2, -14],
        "security_count": [1, 2, 1],
        "observation_count": [1, 3, 1],
    }
    assert_rows(tables.build(richness.richness_by_age), expected)
