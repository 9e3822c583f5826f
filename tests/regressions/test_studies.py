"""The papers' studies and a user's own."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from dagster_project.simulation.market_files import write_market
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market

PLANTED = Planted()


def test_the_drivers_have_the_papers_signs_and_sizes(extended):
    found = dict(
        extended.rows(
            "select regressor, coefficient from regressions where study = 'frn_to_2023' and observation_count = 114"
        )
    )
    assert (found["swaps"], found["move"], found["bills"]) == approx((-0.43, 0.17, -2.0), rel=0.25)
    assert extended.rows("select distinct missing_regressors from regressions where study = 'frn_drivers'") == [
        ("libor_bill_spread_bp",)
    ]


def test_the_studies_run_and_name_what_they_lack(real):
    assert {study for (study,) in real.rows("select distinct study from regressions")} >= {
        *("richness_supply", "richness_reopenings", "richness_flight_to_liquidity", "richness_coupon_tax"),
        *("frn_drivers", "frn_returns", "frn_note_volatility", "frn_bill_volatility", "frn_premium_drivers"),
    }
    assert real.value("select count(distinct study) from event_studies where study like 'richness%'") == 6
    assert "demand_deposits or demdepsl is not loaded" in real.reasons("regressions")


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "size"), [(1, 1), (2, 1), (3, 0)])
def test_the_studies_find_an_effect_where_there_is_one(empty, tmp_path, seed, size):
    unused = (
        "curve_residuals",
        "internal.treasury_spline_nodes",
        "svensson_parameters",
        "convenience_yields",
        "frn_spreads",
    )
    empty = empty.only("event_studies", "regressions", *(f"-{table}" for table in unused))
    quiet = replace(
        PLANTED,
        seed=seed,
        first_day=dt.date(2023, 7, 3),
        gamma0_bp=0,
        gamma1_bp=0,
        peak_specialness_bp=0,
        strips_days=0,
    )
    planted = replace(quiet, money_fund_bp=1.5 * size, reopening_bp=-2 * size, richness_bp_a_point=5 * size)
    write_market(market := Market(planted), tmp_path / "market")
    empty.run("load", *(tmp_path / "market" / feed for feed in ("auctions", "prices", "swaps", "repo", "cds")))
    # Effects are planted in continuous rates, and richness is in semiannual yields.
    to_yield = np.exp(market.rates.treasury_zero(market.days, 1.0).mean() / 2)
    event = (
        "select cumulative_change_bp, standard_error_bp from event_studies where study = ? and event_day = 10"
    )
    placebo = empty.value(
        "select placebo_p_value from event_studies where study = 'richness_397_days' and event_day = 10"
    )
    assert (placebo < 0.05) == bool(size)
    estimate = "select coefficient, standard_error from regressions where study = ? and regressor = ? and dependent similar to '.*richness_(change_bp|bills)'"
    for truth, [(value, error)] in [
        (planted.money_fund_bp, empty.rows(event, "richness_397_days")),
        (planted.money_fund_bp, empty.rows(event, "credit_adjusted_richness_397_days")),
        (0, empty.rows(event, "richness_3_years")),
        (planted.reopening_bp, empty.rows(estimate, "richness_reopenings", "reopening_ratio")),
        (planted.reopening_bp, empty.rows(estimate, "credit_adjusted_richness_reopenings", "reopening_ratio")),
        (planted.richness_bp_a_point, empty.rows(estimate, "richness_supply", "fed_funds_pct")),
    ]:
        # The errors rest on under twenty months, so honest estimates still pass 3.5 of them once in 300.
        assert np.abs(value - truth * to_yield) < 3.5 * error
        assert not truth or np.sign(truth) * value > 2 * error


@pytest.mark.parametrize("formula", ["__import__('os').getcwd()", "x.y", "x +", "[x]"])
def test_a_formula_is_never_code(empty, write, formula):
    write("home/tsydb.toml", f'[regressions.mine]\ndependent = "y"\nregressors = ["{formula}"]')
    assert "is not a formula" in empty.run("run", "--offline", expect=2).err
