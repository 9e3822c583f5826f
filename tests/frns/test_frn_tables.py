"""Floating rate notes against Treasury's figures, the papers and the planted truth."""

import numpy as np
from pytest import approx

from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market

PLANTED = Planted()


def test_frn_excess_spreads_are_hartley_and_jermanns(real):
    rows = real.frame("from frn_auction_spreads where auction_date < '2023-07-01'").set_index("auction_date")
    assert (len(rows), (~rows.is_reopening).sum()) == (114, 38)
    assert rows.excess_spread_bp.mean() == approx(14, abs=1)
    assert (rows.excess_spread_bp.min(), rows.excess_spread_bp.max()) == approx((3, 42), abs=1.6)
    assert rows.excess_spread_bp["2015-04-29"] == approx(14.7, abs=0.5)
    assert rows.fair_spread_bp.mean() == approx(-4, abs=0.5)
    assert rows.excess_spread_bp[~rows.is_reopening].mean() == approx(13.3, abs=0.5)
    assert (rows.fair_spread_bp < 0).mean() == approx(0.85, abs=0.04)
    weekly = rows.weekly_excess_spread_bp
    assert (weekly.mean(), weekly[~rows.is_reopening].mean()) == approx((14.3, 13.7), abs=0.1)
    assert (weekly.min(), weekly.max()) == approx((2.9, 42.6), abs=0.9)
    example = rows.loc["2015-04-29", ["weekly_fair_spread_bp", "rule_of_thumb_bp", "weekly_excess_spread_bp"]]
    assert example.tolist() == approx([-7.26, -8.06, 14.66], abs=0.006)
    assert real.value("select count(excess_spread_bp) from frn_auction_spreads") == 150


def test_every_published_frn_accrual(real):
    rows = real.frame(
        """select auctions.accrued_interest published, frn_accruals.accrued_interest ours from auctions
        left join frn_accruals on auctions.cusip = frn_accruals.cusip and auctions.issue_date = frn_accruals.date
        where security_type = 'frn' and auctions.accrued_interest > 0"""
    )
    assert len(rows) == 116
    assert rows.ours.tolist() == approx(rows.published.tolist(), abs=3e-8)


def test_the_yearly_cost_of_frns(real):
    cost = real.frame("from frn_excess_cost where year between 2016 and 2023").set_index("year").cost_usd / 1e6
    assert (cost.idxmax(), cost.min(), cost.max()) == (2017, approx(455, rel=0.02), approx(744, rel=0.02))


def test_the_april_2021_notes_returns(real):
    assert real.rows("select frn_return_pct, bill_return_pct from frn_returns where cusip = '91282CBY6'") == [
        approx((1.85, 1.51), abs=0.03)
    ]


def test_every_priced_frn_has_its_spreads(real):
    assert real.rows(
        "select count(*) - count(excess_spread_bp), count(*) - count(discount_margin_bp), count(*) > 9800 from frn_spreads"
    ) == [(0, 0, True)]
    assert real.value("select bool_and(frn_deviation < note_deviation) from frn_price_volatility")


def test_frn_auctions_pay_the_planted_excess(demo):
    spreads = demo.frame("select excess_spread_bp from frn_auction_spreads").excess_spread_bp
    assert len(spreads) >= 36
    assert spreads.tolist() == approx([PLANTED.frn_excess_bp] * len(spreads), abs=0.6)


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
    basis = demo.frame(
        """select auction_date, realised_basis_bp, index_pct from bill_basis
        asof join frn_index_fixings on date >= auction_date where date > '2024-01-01' order by date"""
    )
    rates = Market(PLANTED).rates
    start, end = (days / 365 * rates.riskfree_zero(basis.auction_date, days / 365) for days in (2, 93))
    expected = (1e4 * np.expm1(end - start) * 360 / 91 - 100 * basis.index_pct).mean()
    assert basis.realised_basis_bp.iloc[-1] == approx(expected, abs=0.2)


def test_the_bill_basis_is_the_quoted_swap_less_the_index_on_auction_days(real):
    found = real.frame(
        """select avg(spot_basis_bp) as bp from bill_basis join frn_index_fixings on date = auction_date
        where year(date) between 2019 and 2024 group by year(date) order by year(date)"""
    )
    # Worked out from the three-month SOFR quotes, whose terms are 89 to 94 days and not a quarter of a year.
    assert found.bp.tolist() == approx([3.3, -3.3, 0.1, 10.4, 0.9, 2.4], abs=0.2)


def test_the_papers_tables_from_mid_prices(history):
    april = "join securities using (cusip) where month(maturity_date) = 4 order by maturity_date"
    returns = history.frame(f"select frn_return_pct from frn_returns {april} limit 7").frn_return_pct
    assert returns.tolist() == approx([0.15, 0.36, 1.03, 1.80, 1.94, 0.99, 0.23], abs=0.05)
    statistics = history.rows(f"select mean_price, deviation from frn_price_statistics {april} limit 2")
    assert statistics == [approx((100.017, 0.013), abs=1e-3), approx((99.990, 0.050), abs=1e-3)]
