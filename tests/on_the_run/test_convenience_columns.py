"""The newest issue's premium and its two parts, against QuantLib and the paper's closed form."""

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from models import bonds, curves, market, on_the_run, richness
from models.curves import NODES
from tests.support.proofs import proves
from tests.support.tables import assert_rows

# A Friday before a holiday, with three more market days before the next issue on 2024-05-31.
DAY, SETTLES, SETTLEMENT = "2024-05-24", "2024-05-28", ql.Date(28, 5, 2024)
BASIS = ql.ActualActual(ql.ActualActual.ISMA)
SCHEDULE = ql.MakeSchedule(ql.Date(30, 4, 2024), ql.Date(30, 4, 2029), ql.Period("6M"), endOfMonth=True)
NOTE = ql.FixedRateBond(0, 100, SCHEDULE, [0.04625], BASIS, ql.Unadjusted)


def give_issues(tables, day=DAY, settles=SETTLES, announced="2024-05-23", general_pct=5.3):
    cycles = {
        "cusip": ["FEB", "OLD", "NEW", "NEXT"],
        "issue_date": ["2024-02-29", "2024-04-01", "2024-04-30", "2024-05-31"],
        "known_date": ["2024-02-22", "2024-03-21", "2024-04-18", announced],
    }
    tables.give(market.cycles, cycles, tenor_years=5, is_doubtful=False)
    both = {"cusip": ["NEW", "OLD"]}
    terms = {"coupon_pct": [4.625, 4.125], "maturity_date": ["2029-04-30", "2029-03-31"]}
    tables.give(market.securities, both | terms, security_type="note")
    tables.give(market.on_the_run, both | {"run_rank": [0, 1]}, date=day, tenor_years=5)
    tables.give(market.prices, both | {"clean_price": [100.4, 98.1]}, date=day, settlement_date=settles)
    tables.give(bonds.bond_analytics, both | {"yield_pct": [4.53, 4.565]}, date=day)
    tables.give(curves.curve_residuals, both | {"residual_bp": [-2.9, -0.7]}, date=day)
    tables.give(richness.richness, both | {"richness_bp": [-24.0, -27.0]}, date=day)
    tables.give(market.repo_rates, {"date": day, "rate_type": "sofr", "rate_pct": general_pct})
    tables.give_curve("treasury_spline", day, 5.2, slope_pct=-0.12)
    # A curve answers for short terms only if it has a short node. This one is on the same line.
    short = {"years": 0.25, "zero_rate_pct": 5.17, "forward_rate_pct": 5.14}
    tables.give(NODES["treasury_spline"], short, date=day)


def give_specialness(tables, cusip, by_day, day=DAY):
    days = pd.to_datetime(list(by_day))
    tables.give(
        on_the_run.repo_specialness, {"date": days, "specialness_bp": list(by_day.values())}, cusip=cusip
    )
    tables.give(market.on_the_run, {"date": days[days < day]}, tenor_years=5, run_rank=0, cusip=cusip)


def give_rising_specialness(tables):
    """Returns the mean to expect after today's 90 bp."""
    # Four, three, two and one market days before the last issue. The first is a day without a borrower.
    give_specialness(tables, "OLD", {"2024-04-24": 0, "2024-04-25": 30, "2024-04-26": 75, "2024-04-29": 15})
    give_specialness(tables, "NEW", {DAY: 90})
    return 90 + (30 + 75 + 15) / 3


def fall_in_yield_bp(dirty_price, raised_price):
    prices = [ql.BondPrice(price, ql.BondPrice.Dirty) for price in (dirty_price, raised_price)]
    plain, raised = (NOTE.bondYield(p, BASIS, ql.Compounded, ql.Semiannual, SETTLEMENT, 1e-13) for p in prices)
    return 1e4 * (plain - raised)


def closed_form_bp(theta, sigma, reversion):
    """Cherian, Jacquier and Jarrow's price of each payment at a constant theta, over the last three days."""

    def log_discount(years):  # from settlement, which is four days after the curve's date
        start = 4 / 365
        return ((5.2 - 0.12 * start) * start - (5.2 - 0.12 * (start + years)) * (start + years)) / 100

    def loading(start, end):
        return (1 - np.exp(-reversion * (end - start))) / reversion

    def covariance(end):
        return quad(lambda u: sigma**2 * loading(u, cycle) * loading(u, end), 0, cycle)[0]

    cycle, plain, special = 3 / 365, 0, 0
    for flow in NOTE.cashflows():
        years = (ql.UnitedStates(ql.UnitedStates.FederalReserve).adjust(flow.date()) - SETTLEMENT) / 365
        premium = (1 - theta) * (-log_discount(cycle) + covariance(cycle) / 2 - covariance(years))
        premium += (1 - theta) ** 2 * covariance(cycle) / 2
        plain += flow.amount() * np.exp(log_discount(years))
        special += flow.amount() * np.exp(log_discount(years) + premium)
    return fall_in_yield_bp(plain, special)


@proves(on_the_run.convenience_yields)
def test_the_premium_is_split_by_the_papers_closed_form(tables):
    give_issues(tables)
    expected_bp = give_rising_specialness(tables)
    rows = tables.compute(on_the_run.convenience_yields, hull_white_volatility_pct=9, hull_white_reversion=0.2)
    exact = {
        "tenor_years": 5,
        "cusip": "NEW",
        "old_cusip": "OLD",
        "yield_spread_bp": 456.5 - 453,
        "convenience_yield_bp": 2.9 - 0.7,
        "residual_bp": -2.9,
        "seasoned_premium_bp": 2.9,
        "old_residual_bp": -0.7,
        "coupon_gap_pct": 4.625 - 4.125,
        "riskfree_convenience_bp": -24,
        "next_issue_date": "2024-05-31",
        "next_issue_source": "announced",
        "days_left": 7,
        "specialness_bp": 90,
        "expected_specialness_bp": expected_bp,
        "theta": (5.3 - 0.9) / 5.3,
        "theta_volatility": 0.01,  # the paper's, for want of history
        "model": "tree",
    }
    assert_rows(rows, exact)
    today, auction_part = (closed_form_bp(1 - spread / 530, 0.09, 0.2) for spread in (90, expected_bp))
    parts = {
        "model_premium_bp": today,
        "auction_part_bp": auction_part,
        "liquidity_part_bp": 2.2 - auction_part,
    }
    assert_rows(rows, parts, atol=1e-4)  # the tree has twelve steps


@pytest.mark.parametrize("general_pct", [0.8, 0.2], ids=["a negative special rate", "rates near zero"])
def test_the_spread_itself_is_valued_where_theta_means_nothing(tables, general_pct):
    give_issues(tables, general_pct=general_pct)
    spread_bp = 90 if general_pct == 0.8 else 12
    give_specialness(tables, "NEW", {DAY: spread_bp})
    dirty = 100.4 + 4.625 / 2 * 28 / 184
    premium = fall_in_yield_bp(dirty, dirty * (1 + spread_bp / 1e4 * 3 / 360))
    expected = {"model": "spread", "theta": None, "model_premium_bp": premium, "auction_part_bp": premium}
    assert_rows(tables.compute(on_the_run.convenience_yields), expected, atol=1e-5)


def test_a_day_without_a_borrower_has_a_premium_only_from_what_is_expected(tables):
    give_issues(tables)
    give_specialness(tables, "OLD", {"2024-04-24": 0, "2024-04-25": 30, "2024-04-26": 0, "2024-04-29": 15})
    give_specialness(tables, "NEW", {DAY: 0})
    expected = {"theta": 1, "expected_specialness_bp": 15, "model_premium_bp": 0}
    expected["auction_part_bp"] = closed_form_bp(1 - 15 / 530, 0.014, 0.1)
    assert_rows(tables.compute(on_the_run.convenience_yields), expected, atol=1e-5)


@proves(on_the_run.convenience_yields, "theta_volatility")
def test_thetas_volatility_is_the_likeliest_under_the_papers_density(tables):
    give_issues(tables)
    days = pd.bdate_range("2024-04-01", "2024-04-29")
    spreads = np.random.default_rng(3).uniform(40, 160, len(days))
    give_specialness(tables, "OLD", dict(zip(days, spreads, strict=True)))
    give_specialness(tables, "NEW", {"2024-04-30": 400, DAY: 90})  # a new issue's first day is no move
    tables.give(
        market.repo_rates, {"date": [*days, pd.Timestamp("2024-04-30")]}, rate_type="sofr", rate_pct=5.0
    )
    moves, years = np.diff(np.log((500 - spreads) / spreads)), days.diff().days[1:] / 365

    def surprise(volatility):  # minus the log of appendix B's density, less the terms without the volatility
        variance = volatility**2 * years.to_numpy()
        return (np.log(variance) / 2 + moves**2 / (2 * variance) + variance / 8).sum()

    likeliest = minimize_scalar(surprise, bounds=(0.1, 100), options={"xatol": 1e-9}).x
    assert_rows(tables.compute(on_the_run.convenience_yields), {"theta_volatility": likeliest}, atol=1e-6)


def test_an_unannounced_issue_is_expected_and_unobserved_specialness_is_told(tables):
    give_issues(tables, "2024-05-22", "2024-05-23")
    expected = {"next_issue_source": "expected", "next_issue_date": "2024-05-31", "days_left": 9}
    assert_rows(tables.compute(on_the_run.convenience_yields), expected | {"liquidity_part_bp": None})
    subjects = set(tables.gaps(on_the_run.convenience_yields).subject)
    assert subjects == {"auction_part_bp", "2Y", "3Y", "7Y", "10Y", "20Y", "30Y"}


def test_an_issue_that_is_due_on_a_sunday_is_expected_on_the_monday(tables):
    give_issues(tables)
    # A quarterly cycle, whose next issue is due on 2024-06-30.
    cycles = {"cusip": ["OLD", "NEW"], "issue_date": ["2024-01-02", "2024-04-01"]}
    tables.give(market.cycles, cycles, tenor_years=7, is_doubtful=False)
    tables.give(market.on_the_run, {"cusip": ["NEW", "OLD"], "run_rank": [0, 1]}, date=DAY, tenor_years=7)
    rows = tables.compute(on_the_run.convenience_yields).query("tenor_years == 7")
    assert_rows(rows, {"next_issue_date": "2024-07-01", "days_left": 38})


def test_expectations_rest_on_the_last_year_alone(tables):
    give_issues(tables)
    starts = ["2023-03-31", "2023-05-01", "2023-06-30", "2023-07-31"]
    cycles = {"cusip": ["MAR", "APR", "JUN", "JUL"], "issue_date": starts, "known_date": "2023-03-01"}
    tables.give(market.cycles, cycles, tenor_years=5, is_doubtful=False)
    # Four and three market days before the next issue, thirteen and ten months ago.
    give_specialness(tables, "MAR", {"2023-04-25": 5, "2023-04-26": 200})
    give_specialness(tables, "JUN", {"2023-07-25": 10, "2023-07-26": 22})
    give_specialness(tables, "NEW", {DAY: 90})
    assert_rows(tables.compute(on_the_run.convenience_yields), {"expected_specialness_bp": 90 + 22 - 10})


@proves(on_the_run.liquidity_parameters)
def test_the_liquidity_parts_are_regressed_on_inverse_duration(tables):
    durations, parts = np.array([1.9, 4.4, 8.0, 16.5]), [2.6, 1.1, 1.3, 0.4]
    issues = pd.DataFrame(
        {"tenor_years": [2, 5, 10, 30, 7], "cusip": list("ABCDE"), "old_cusip": list("BCDEA")}
    )
    issues = issues.assign(liquidity_part_bp=[*parts, None], convenience_yield_bp=9.0)
    tables.give(on_the_run.convenience_yields, issues, date=DAY)
    tables.give(on_the_run.convenience_yields, issues[:2], date=SETTLES)  # too few
    for day in (DAY, SETTLES):
        tables.give(
            bonds.bond_analytics, {"cusip": list("ABCDE"), "modified_duration": [*durations, 6]}, date=day
        )
    slope, level = np.polyfit(1 / durations, parts, 1)
    expected = {"date": DAY, "gamma0_bp": slope, "gamma1_bp": level, "tenor_count": 4}
    assert_rows(tables.compute(on_the_run.liquidity_parameters), expected)
