"""Residuals, spreads, carry and roll-down on sloped curves, against QuantLib and hand calculations."""

import math
import statistics

import pandas as pd
from scipy.optimize import brentq

from models import bonds, curves, market, richness
from tests.bonds.by_hand import Bond, days, discount, give_curve, term_rate_pct
from tests.support.proofs import proves
from tests.support.tables import assert_rows

DAY, SETTLES = "2024-08-30", "2024-09-03"  # over Labor Day
LATER_DAY, HORIZON = "2024-11-29", "2024-12-03"  # each 91 days on
SPLINE, SVENSSON, RISKFREE = (3.6, 0.11), (3.7, 0.09), (4.4, -0.13)
# It pays a coupon within the horizon, and two of its later ones fall on weekends.
NOTE, PRICE = Bond("NOTE", 2.875, "2021-11-15", "2026-11-15"), 97.75
DIRTY = PRICE + 2.875 / 2 * 111 / 184
SHORT = Bond("SHORT", 1.5, "2022-01-31", "2025-01-31")
SHORTEST = Bond("SHORTEST", 2.25, "2021-10-31", "2024-10-31")


def give_prices(tables, *priced):
    for bond, price in priced:
        bond.give(tables)
        bond.give_price(tables, DAY, SETTLES, price)
    tables.compute(bonds.bond_analytics)


def give_curves(tables):
    for name, curve in {"treasury_spline": SPLINE, "treasury_svensson": SVENSSON, "riskfree": RISKFREE}.items():
        give_curve(tables, name, DAY, curve)


@proves(curves.curve_residuals)
def test_a_residual_is_the_market_yield_less_the_yield_on_the_curve(tables):
    give_prices(tables, (NOTE, PRICE))
    give_curves(tables)
    price, svensson_price = (NOTE.fair_price(curve, DAY, SETTLES) for curve in (SPLINE, SVENSSON))
    market, fitted, svensson = (NOTE.yield_pct(own, SETTLES) for own in (PRICE, price, svensson_price))
    expected = {
        "fitted_price": price,
        "fitted_yield_pct": fitted,
        "residual_bp": 100 * (market - fitted),
        "svensson_residual_bp": 100 * (market - svensson),
    }
    assert_rows(tables.compute(curves.curve_residuals), expected, atol=1e-7)


def test_the_fit_leaves_out_the_two_newest_issues_and_the_last_three_months(tables):
    newest = [(Bond(f"RANK{rank}", 4, "2024-05-15", "2029-05-15"), 101) for rank in range(3)]
    tips = Bond("TIPS", 2, "2024-04-15", "2029-04-15", "tips")
    give_prices(tables, *newest, (SHORT, 98.7), (SHORTEST, 99.6), (tips, 101))
    give_curves(tables)
    ranks = {"cusip": ["RANK0", "RANK1", "RANK2"], "run_rank": [0, 1, 2]}
    tables.give(market.on_the_run, ranks, date=DAY, tenor_years=5)
    found = tables.compute(curves.curve_residuals).set_index("cusip").is_in_fit.to_dict()
    assert found == {"RANK0": False, "RANK1": False, "RANK2": True, "SHORT": True, "SHORTEST": False}


@proves(richness.relative_value, "z_spread_bp asset_swap_spread_bp")
def test_spreads_close_the_gap_between_the_price_and_the_riskfree_curve(tables):
    give_prices(tables, (NOTE, PRICE))
    give_curves(tables)

    def factor(paid, spread=0.0):
        forward = discount(RISKFREE, days(DAY, paid) / 365) / discount(RISKFREE, 4 / 365)
        return forward * math.exp(-spread * days(SETTLES, paid) / 365)

    def gap(spread):
        return sum(amount * factor(paid, spread) for paid, amount in NOTE.payments(SETTLES)) - DIRTY

    # The floating leg pays yearly, counting back from maturity, on business days.
    periods = {"2024-11-15": 73, "2025-11-17": 367, "2026-11-16": 364}
    annuity = sum(100 * length / 360 * factor(paid) for paid, length in periods.items())
    expected = {"z_spread_bp": 1e4 * brentq(gap, -0.1, 0.1), "asset_swap_spread_bp": 1e4 * gap(0) / annuity}
    assert_rows(tables.compute(richness.relative_value), expected, atol=1e-7)


@proves(richness.relative_value, "repo_rate_pct carry carry_bp")
def test_carry_is_interest_less_financing_for_91_days(tables):
    give_prices(tables, (NOTE, PRICE))
    give_curves(tables)
    repo = term_rate_pct(RISKFREE, DAY, SETTLES, HORIZON) / 100
    # The coupon of 15 November comes 73 days after settlement, and earns the repo rate for the last 18.
    interest = 2.875 / 2 * (73 / 184 + 18 / 181)
    carry = interest - DIRTY * repo * 91 / 360 + 2.875 / 2 * repo * 18 / 360
    rise = NOTE.yield_pct(PRICE - carry, HORIZON) - NOTE.yield_pct(PRICE, SETTLES)
    expected = {"repo_rate_pct": 100 * repo, "carry": carry, "carry_bp": 100 * rise}
    assert_rows(tables.compute(richness.relative_value), expected, atol=1e-7)


@proves(richness.relative_value, "roll_down_bp")
def test_a_yield_rolls_down_a_rising_curve(tables):
    give_prices(tables, (NOTE, PRICE))
    give_curves(tables)
    now = NOTE.yield_pct(NOTE.fair_price(SPLINE, DAY, SETTLES), SETTLES)
    then = NOTE.yield_pct(NOTE.fair_price(SPLINE, LATER_DAY, HORIZON), HORIZON)
    assert 2 < 100 * (now - then) < 3.5  # about a quarter of the curve's 11 bp a year
    assert_rows(tables.compute(richness.relative_value), {"roll_down_bp": 100 * (now - then)}, atol=1e-7)


def test_short_notes_lose_their_measures_one_by_one(tables):
    last_weeks = Bond("WEEKS", 4.25, "2022-09-15", "2024-09-15")
    give_prices(tables, (SHORT, 98.7), (SHORTEST, 99.6), (last_weeks, 99.97))
    give_curves(tables)
    known = tables.compute(richness.relative_value).set_index("cusip").notna()
    expected = {"z_spread_bp": True, "carry": [True, False], "carry_bp": False, "roll_down_bp": False}
    assert_rows(known.reset_index(), {"cusip": ["SHORT", "SHORTEST"], **expected})


def test_without_curves_relative_value_says_what_is_missing(tables):
    give_prices(tables, (NOTE, PRICE))
    assert tables.compute(richness.relative_value).drop(columns=["date", "cusip"]).isna().all(axis=None)
    assert set(tables.gaps(richness.relative_value).subject) == {"z_spread_bp", "carry", "roll_down_bp"}


@proves(richness.relative_value, "richness_z_score richness_percentile")
def test_richness_is_scored_among_its_own_last_91_days(tables):
    give_prices(tables, (NOTE, PRICE), (SHORT, 98.7))
    dates = ["2024-06-01", *pd.bdate_range(end=DAY, periods=19).strftime("%Y-%m-%d")]  # the first, 90 days ago
    values = [-9, 4, -3, 8, 1, -7, 12, 5, -2, 9, -11, 3, 7, -5, 10, 2, -1, 14, -4, 6]
    tables.give(richness.richness, {"date": dates, "richness_bp": values}, cusip="NOTE")
    tables.give(richness.richness, {"date": ["2024-05-31", SETTLES], "richness_bp": [70, 80]}, cusip="NOTE")
    tables.give(richness.richness, {"date": dates[1:], "richness_bp": values[1:]}, cusip="SHORT")  # one too few
    expected = {
        "richness_z_score": [(6 - statistics.mean(values)) / statistics.stdev(values), None],
        "richness_percentile": [100 * 13 / 19, None],  # 13 of the 19 earlier days are under 6
    }
    assert_rows(tables.compute(richness.relative_value), expected)
