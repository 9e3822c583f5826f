"""Hazard rates from a few CDS quotes, against the two legs of a swap valued by hand."""

import numpy as np
from scipy.optimize import brentq

from models import curves, market
from tests.support.proofs import proves
from tests.support.tables import assert_rows

DAY = "2024-06-25"
GRID = np.array([1 / 12, 0.25, 0.5, 0.75, 1, 1.5, *range(2, 31)])


def give_quotes(tables, day, spreads_bp, **others):
    quotes = [
        {"tenor": f"{years}Y", "tenor_years": years, "spread_bp": spread}
        for years, spread in spreads_bp.items()
    ]
    tables.give(market.cds_spreads, quotes, date=day, **others)


def survival(years, early, late):
    return np.exp(-early * np.minimum(years, 2) - late * np.maximum(years - 2, 0))


def swap_value(years, spread_bp, early, late):
    """Protection less quarterly actual/360 premiums, with 25% recovery and default in mid-quarter."""
    ends = np.arange(1, 4 * years + 1) / 4
    alive = survival(ends, early, late)
    at_end, at_middle = (np.exp(-(3 + 0.2 * time) / 100 * time) for time in (ends, ends - 1 / 8))
    defaults = (survival(ends - 1 / 4, early, late) - alive) @ at_middle
    return 0.75 * defaults - spread_bp / 1e4 * 365 / 360 / 4 * (alive @ at_end + defaults / 2)


@proves(curves.credit_curves)
def test_hazard_rates_make_each_quoted_swap_fair(tables):
    tables.give_curve("riskfree", DAY, 3.0, slope_pct=0.2)
    tables.give_curve("treasury_par", DAY, 9.0)
    give_quotes(tables, DAY, {2: 24.0, 5: 45.0})
    give_quotes(tables, DAY, {3: 300.0}, set_aside_reason="a bad print")
    early = brentq(lambda rate: swap_value(2, 24, rate, 0), 0, 1, xtol=1e-14)
    late = brentq(lambda rate: swap_value(5, 45, early, rate), 0, 1, xtol=1e-14)
    expected = {
        "tenor_years": GRID,
        "hazard_rate_pct": 100 * np.where(GRID <= 2, early, late),
        "survival_probability": survival(GRID, early, late),
        "spread_bp": np.clip(24 + 7 * (GRID - 2), 24, 45),
        "is_floored": False,
        "discount_curve": "riskfree",
    }
    assert_rows(tables.compute(curves.credit_curves, recovery_pct=25), expected)


def test_an_inverted_curve_is_floored_and_a_day_without_discounting_is_told(tables):
    tables.give_curve("treasury_par", DAY, 3.0)
    give_quotes(tables, DAY, {1: 100.0, 2: 30.0, 5: 60.0})
    give_quotes(tables, "2024-06-26", {5: 60.0})
    floored = tables.compute(curves.credit_curves).query("is_floored")
    assert_rows(floored, {"tenor_years": [1.5, 2], "hazard_rate_pct": 0, "discount_curve": "treasury_par"})
    assert_rows(tables.gaps(curves.credit_curves), {"date": [DAY, "2024-06-26"], "subject": ["2Y", None]})
