"""The panel that asks whether a cheap security earns more than its peers."""

import numpy as np

from models import bonds, curves, market, regressions, returns, richness
from pricing import BOND_MARKET
from tests.support.tables import assert_rows


def test_a_months_return_meets_the_signal_of_the_day_before_it_starts(tables):
    cusips = {"cusip": ["A", "B", "C", "HOLE", "LONE"]}
    tables.give(market.securities, cusips, security_type="note")
    for day in BOND_MARKET.days("2024-01-31", "2024-03-01").astype(str):
        earned = {"2024-02-01": [1, 2, 3, None, 1], "2024-02-29": [1, 0, 0, 0, 0]}.get(
            day, 0 if "-02-" in day else 9
        )
        tables.give(returns.security_returns, cusips, date=day, return_pct=earned)
    terms = {"modified_duration": [4.0, 4.1, 4.5, 4, 8], "remaining_years": [4.2, 4.5, 4.9, 4.5, 9]}
    tables.give(bonds.bond_analytics, cusips | terms, date="2024-01-31", yield_pct=4.0)
    tables.give(bonds.bond_analytics, cusips, date="2024-02-29", yield_pct=3.5)
    for day, signal in (("2024-01-30", np.array([1, 2, 6, 0, 0])), ("2024-01-31", np.array([9, 0, 0, 0, 0]))):
        tables.give(curves.curve_residuals, cusips, date=day, residual_bp=signal)
        tables.give(richness.richness, cusips, date=day, richness_bp=-2 * signal)
    expected = {
        "date": "2024-02-29",
        "return_bp": [201, 200, 300],
        "return_over_peers_bp": np.array([201 + 10, 200 + 5, 300 - 15]) - 701 / 3,
        "residual_over_peers_bp": [-2, -1, 3],
        "richness_over_peers_bp": [4, 2, -6],
    }
    assert_rows(tables.compute(regressions.return_months), expected, atol=1e-6)
