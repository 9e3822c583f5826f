"""The demo warehouse finds what was planted."""

import filecmp
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from dagster_project.simulation.files import write_market
from dagster_project.simulation.market import Market
from dagster_project.simulation.planted import Planted
from models.dictionary import public_tables

pytestmark = pytest.mark.xdist_group("demo")
PLANTED = Planted()


def test_the_same_seed_gives_the_same_files(small_market, small_files, tmp_path):
    write_market(Market(small_market.planted), tmp_path)
    names = [str(path.relative_to(small_files)) for path in small_files.rglob("*.*")]
    assert filecmp.cmpfiles(small_files, tmp_path, names, shallow=False)[0] == names


def test_nothing_is_rejected_set_aside_or_failed(demo):
    assert demo.value("select count(*) from meta.rejected_rows") == 0
    assert demo.rows("from meta.checks where not passed") == []
    assert demo.rows("from meta.gaps where reason like 'set aside%'") == []


def test_the_curves_are_the_true_ones(demo):
    rates = Market(PLANTED).rates
    for curve, truth, tolerance_bp in [
        ("riskfree", rates.riskfree_zero, 0.3),
        ("treasury_spline", rates.treasury_zero, 0.5),
        ("treasury_par", rates.treasury_zero, 0.6),
        ("treasury_svensson", rates.treasury_zero, 0.3),
    ]:
        rows = demo.frame("from discount_curves where curve = ? and tenor_years between 0.5 and 25", curve)
        miss = (100 * rows.zero_rate_pct - 1e4 * truth(rows.date, rows.tenor_years.to_numpy())).abs()
        assert miss.groupby(rows.tenor_years).mean().max() < tolerance_bp, curve


def test_richness_is_the_planted_spread(demo):
    rows = demo.frame(
        "from richness join bond_analytics using (date, cusip) anti join on_the_run using (date, cusip) where remaining_years > 0.17"
    )
    # A yield weighs each payment's spread by its part of the duration; semiannual yields move by 1 + y/2 as much.
    growth = 1 + rows.yield_pct / 200
    mean_term = rows.convexity / rows.modified_duration * growth - 0.5
    mean_term = mean_term.where(rows.remaining_years > 1, rows.remaining_years)
    planted = 1e4 * Market(PLANTED).rates.richness(rows.date, mean_term) * growth
    assert (rows.richness_bp - planted).groupby(rows.maturity_bucket).mean().abs().max() < 0.5


def test_richness_by_age_is_the_mean_over_all_days_of_each_month_of_age(demo):
    days = demo.frame("from richness join securities using (cusip) where security_type = 'note'")
    days["tenor_years"] = ((days.maturity_date - days.issue_date).dt.days / 365.25).round()
    days["age_months"] = (days.date - days.issue_date).dt.days // (365.25 / 12)
    ages = days.query("tenor_years in (5, 10) and age_months >= 0").groupby(["tenor_years", "age_months"])
    found = demo.frame("from richness_by_age order by all")
    assert len(found) > 150
    assert found.richness_bp.tolist() == approx(ages.richness_bp.mean().tolist(), abs=1e-8)
    assert found.security_count.tolist() == ages.cusip.nunique().tolist()
    assert found.observation_count.tolist() == ages.size().tolist()


def test_the_credit_adjustment_is_the_planted_cds_spread(demo):
    rows = demo.rows(
        "select avg(credit_adjusted_richness_bp - richness_bp) from richness group by maturity_bucket"
    )
    assert [mean for (mean,) in rows] == approx([PLANTED.cds_bp] * 6, abs=0.7)


def test_frn_auctions_pay_the_planted_excess(demo):
    spreads = demo.frame("select excess_spread_bp from frn_auction_spreads").excess_spread_bp
    assert len(spreads) >= 36
    assert spreads.tolist() == approx([PLANTED.frn_excess_bp] * len(spreads), abs=0.6)


def test_both_parts_of_the_convenience_yield(demo):
    market = Market(PLANTED)
    rows = demo.frame(
        """select * from convenience_yields join bond_analytics using (date, cusip) join prices using (date, cusip)
        where date >= '2023-01-01' and auction_part_bp is not null"""
    )
    for cusip, own in rows.groupby("cusip"):
        premium = market.auction_premium(cusip, own.settlement_date.to_numpy("datetime64[D]"))
        rows.loc[own.index, "planted"] = 1e4 * premium / own.modified_duration
    assert rows.planted.max() > 1
    miss, size = (
        values.groupby(rows.tenor_years).mean()
        for values in ((rows.auction_part_bp - rows.planted).abs(), rows.planted)
    )
    assert (miss < 0.1 * size).all()
    gammas = demo.rows("select avg(gamma0_bp), avg(gamma1_bp) from liquidity_parameters")[0]
    assert gammas == approx((PLANTED.gamma0_bp, PLANTED.gamma1_bp), abs=0.15)


def test_the_cycle_of_specialness_builds_up_and_collapses(demo):
    cycle = demo.frame(
        "from auction_cycle where measure = 'specialness' and tenor_years = 10 and event_anchor = 'issue'"
    ).set_index("event_day")
    assert (cycle.mean_bp.idxmax(), cycle.mean_bp.max()) == (-3, approx(PLANTED.peak_specialness_bp, abs=0.01))
    assert cycle.mean_bp[-1] == approx(PLANTED.peak_specialness_bp / 10, abs=0.01)
    assert (
        demo.value(
            "select max(flat_p_value) from auction_cycle where measure = 'convenience_yield' and tenor_years = 2"
        )
        < 1e-6
    )


def test_daily_frn_tables_find_the_planted_excess_and_basis(demo):
    spreads = demo.frame("from frn_term_structure").groupby("remaining_months").excess_spread_bp.mean()
    assert spreads.tolist() == approx([PLANTED.frn_excess_bp] * 8, abs=0.1)
    assert demo.value("select avg(swap_excess_spread_bp) from frn_auction_spreads") == approx(
        PLANTED.frn_excess_bp, abs=0.3
    )
    premia = demo.rows(
        "select basis_source, avg(premium_bp) from frn_stability_premia group by benchmark, basis_source"
    )
    assert premia == [("quoted", approx(-PLANTED.frn_excess_bp * 365 / 360, abs=0.5))] * 2
    assert demo.value("select avg(excess_return_pct) from frn_returns where is_complete") == approx(
        PLANTED.frn_excess_bp / 100, abs=0.03
    )
    basis = demo.frame("from bill_basis order by date")
    planted = 1e4 * Market(PLANTED).rates.richness(basis.date, 0.25) * 360 / 365
    assert basis.realised_basis_bp.iloc[-1] == approx(planted[basis.date > "2024-01-01"].mean(), abs=0.2)


def test_strips_and_month_end_bills(demo):
    assert demo.value("select avg(gap_bp) from strips") == approx(-PLANTED.interest_strip_bp, abs=0.15)
    assert (
        0
        < demo.value("select avg(yield_gap_bp) from bond_strips where has_own_principal")
        < PLANTED.interest_strip_bp
    )
    gap = demo.value(
        "select median(gap_bp) from bill_yield_gaps where is_month_end and maturity_date - date < 50"
    )
    assert gap == approx(-PLANTED.month_end_bill_bp, abs=0.2)


def test_dispersion_is_the_planted_noise(demo):
    error, noise, spread = demo.rows(
        "select avg(median_abs_error_bp), avg(noise_bp), avg(bill_note_spread_bp) from liquidity"
    )[0]
    assert (error, noise) == approx((0.6745 * PLANTED.yield_noise_bp, PLANTED.yield_noise_bp), abs=0.02)
    assert spread == approx(0, abs=0.3)


def test_dollar_richness_and_payments_add_up_from_the_auctions(demo):
    sold = Market(PLANTED).sales.query(
        "issue_date <= '2024-12-31' < maturity_date and security_type not in ('frn', 'tips')"
    )
    due = demo.rows(
        "select sum(known_principal_usd), sum(unknown_count) from treasury_payments where date = '2024-12-31'"
    )
    assert due == [(approx(sold.offering_usd.sum()), 0)]
    premia = (
        demo.frame("select cusip, price_premium from richness where date = '2024-12-31'")
        .set_index("cusip")
        .price_premium
    )
    found = demo.rows("select premium_usd, coverage_pct from richness_market where date = '2024-12-31'")
    assert found == [(approx((premia / 100 * sold.groupby("cusip").offering_usd.sum()).sum()), 100)]


def test_every_table_that_the_demo_feeds_has_rows(demo):
    unfed = {"series", "securities_lending", "amounts_outstanding", "debt_totals", "floater_pair_premia"}
    names = [table.name for table in public_tables() if table.schema is None]
    assert {name for name in names if not demo.rows(f"from {name} limit 1")} == unfed


@pytest.mark.parametrize("size", [1, 0], ids=["planted", "none"])
def test_the_studies_find_an_effect_where_there_is_one(empty, tmp_path, size):
    quiet = replace(PLANTED, gamma0_bp=0, gamma1_bp=0, peak_specialness_bp=0, strips_days=0)
    planted = replace(quiet, money_fund_bp=1.5 * size, reopening_bp=-2 * size, richness_bp_a_point=5 * size)
    write_market(market := Market(planted), tmp_path / "market")
    empty.run("load", *(tmp_path / "market" / feed for feed in ("auctions", "prices", "swaps", "repo")))
    # Effects are planted in continuous rates, and richness is in semiannual yields.
    to_yield = np.exp(market.rates.treasury_zero(market.days, 1.0).mean() / 2)
    event = (
        "select cumulative_change_bp, standard_error_bp from event_studies where study = ? and event_day = 10"
    )
    estimate = "select coefficient, standard_error from regressions where study = ? and regressor = ? and dependent in ('richness_change_bp', 'richness_bills')"
    for truth, [(value, error)] in [
        (planted.money_fund_bp, empty.rows(event, "richness_397_days")),
        (0, empty.rows(event, "richness_3_years")),
        (planted.reopening_bp, empty.rows(estimate, "richness_reopenings", "reopening_ratio")),
        (planted.richness_bp_a_point, empty.rows(estimate, "richness_supply", "fed_funds_pct")),
    ]:
        assert np.abs(value - truth * to_yield) < error < 1.25


def test_the_demo_shows_each_analytic_and_says_it_is_simulated(demo):
    printed = (demo.home / "printed.txt").read_text()
    for column in ("treasury_spline", "richness_bp", "excess_spread_bp", "mean_bp", "Try a query"):
        assert column in printed
    assert "SIMULATED" in printed
    assert "SIMULATED" in demo.run("status").out
    assert "SIMULATED" in demo.run("sql", "select 1").err
    assert demo.value("select value from meta.info where name = 'is_simulated'") == "true"


def test_simulated_and_real_data_never_mix(demo, loaded, small_files):
    assert "never mixes" in loaded.run("demo", expect=1).err
    assert "never mixes" in loaded.run("load", demo.home / "simulated-market" / "cds", expect=1).err
    assert "never mixes" in demo.run("load", small_files / "cds", expect=1).err
