"""The built-in studies of FRNs find coefficients that are planted in a few rows."""

import numpy as np
import pandas as pd

from models import curves, frns, market, regressions
from tests.support.tables import assert_rows


def study(tables, name):
    tables.compute(regressions.study_measures)
    return tables.compute(regressions.regressions).query("study == @name")


def test_the_drivers_of_the_excess_spread_are_spreads_in_basis_points_and_a_rate_in_percent(tables):
    days = pd.date_range("2019-01-28", periods=14, freq="28D")
    swap, treasury, libor, year, bill, move = np.random.default_rng(1).uniform(1, 3, (6, 14))
    for curve, rate in {"riskfree": swap, "treasury_par": treasury}.items():
        tables.give(curves.discount_curves, {"date": days, "zero_rate_pct": rate}, curve=curve, tenor_years=2)
    for tenor, rate in {"1Y": year, "3M": bill}.items():
        tables.give(market.par_yields, {"date": days, "par_yield_pct": rate}, tenor=tenor)
    for name, values in {"libor_12m": libor, "move": move}.items():
        tables.give(market.series, {"date": days, "value": values}, series=name)
    excess = 9 - 0.48 * 100 * (swap - treasury) + 0.12 * 100 * (libor - year) + 0.14 * move - 2.8 * bill
    tables.give(frns.frn_auction_spreads, {"auction_date": days, "excess_spread_bp": excess}, cusip="FRN")
    expected = {
        "regressor": ["bill_rate_pct", "constant", "libor_bill_spread_bp", "move", "swap_bill_spread_bp"],
        "coefficient": [-2.8, 9, 0.12, 0.14, -0.48],
    }
    assert_rows(study(tables, "frn_drivers"), expected)


def test_excess_returns_are_in_basis_points_and_of_whole_lives(tables):
    spreads = np.random.default_rng(2).uniform(5, 30, 9)
    lives = {"cusip": list("ABCDEFGHI"), "first_date": pd.date_range("2014-01-31", periods=9, freq="3ME")}
    returns = np.append((3 + 0.71 * spreads[:8]) / 100, 9)
    tables.give(
        frns.frn_returns,
        lives,
        excess_spread_bp=spreads,
        excess_return_pct=returns,
        is_complete=np.arange(9) < 8,
    )
    assert_rows(study(tables, "frn_returns"), {"coefficient": [3, 0.71], "observation_count": 8})


def test_a_months_premium_rises_with_how_much_steadier_the_frn_was_than_its_match(tables):
    random = np.random.default_rng(3)
    # Each month has a level of its own. June's nine days are too few, and follow no rule.
    for month, count, level in [(3, 10, 0.02), (4, 12, -0.05), (5, 11, 0.04), (6, 9, None)]:
        days = pd.bdate_range(f"2015-0{month}-01", periods=count)
        for cusip in "ABCD":
            frn, note, bill = random.normal(size=(3, count)) * [[0.004], [0.03], [0.01]]
            changes = {"frn_price_change": frn, "note_price_change": note, "bill_price_change": bill}
            tables.give(frns.frn_daily_returns, changes, date=days, cusip=cusip)
            for benchmark, match, slope in [("note", note, 2.3), ("bills", bill, 7.2)]:
                mean = level + slope * (match.std(ddof=1) - frn.std(ddof=1)) if level else random.normal()
                premia = {"date": days[:3], "price_premium": mean + np.array([-1, -1, 2]) * random.random()}
                tables.give(frns.frn_stability_premia, premia, cusip=cusip, benchmark=benchmark)
    for name, slope in {"frn_note_volatility": 2.3, "frn_bill_volatility": 7.2}.items():
        assert_rows(study(tables, name), {"coefficient": slope, "observation_count": 12}, atol=1e-6)
