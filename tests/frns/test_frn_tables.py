"""Floating rate notes against Treasury's figures, the papers and the planted truth."""

import numpy as np
import pandas as pd
from pytest import approx

import pricing
from dagster_project.simulation.issuance import cusip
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


def test_the_papers_tables_from_mid_prices(empty, reference):
    empty = empty.only("frn_returns", "frn_price_statistics")
    empty.run(
        "load", reference / "market" / "auctions", reference / "formats" / "prices" / "frn_mid_prices.csv"
    )
    returns = empty.frame("select frn_return_pct from frn_returns order by first_date limit 7").frn_return_pct
    assert returns.tolist() == approx([0.15, 0.36, 1.03, 1.80, 1.94, 0.99, 0.23], abs=0.05)
    statistics = empty.rows(
        "select mean_price, deviation from frn_price_statistics join securities using (cusip) order by maturity_date limit 2"
    )
    assert statistics == [approx((100.017, 0.013), abs=1e-3), approx((99.990, 0.050), abs=1e-3)]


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
        """select date, realised_basis_bp, index_pct from bill_basis
        asof join frn_index_fixings on date > auction_date where date > '2024-01-01' order by date"""
    )
    start, end = (days / 365 * Market(PLANTED).rates.riskfree_zero(basis.date, days / 365) for days in (3, 94))
    expected = (1e4 * np.expm1(end - start) * 360 / 91 - 100 * basis.index_pct).mean()
    assert basis.realised_basis_bp.iloc[-1] == approx(expected, abs=0.2)


def test_a_users_pair_shows_its_planted_premium_and_stays_out_of_the_treasury_tables(
    loaded, small, small_market, write
):
    loaded = loaded.only("floater_pair_premia", "bond_analytics")
    day, floater, fixed = "2024-04-01", cusip(1, "C"), cusip(2, "C")
    nodes = small.frame("from curve_nodes where curve = 'riskfree' and date = ?", day)
    swaps = pricing.Curves.from_nodes(nodes.date, nodes.years, nodes.zero_rate_pct, nodes.forward_rate_pct)
    bond = pricing.cash_flows(5, "2026-04-02", "2024-04-02")
    # A floater that pays SOFR flat is worth par; the fixed bond is 7 bp cheap to the same curve.
    price = pricing.price_from_yield(
        bond, pricing.yield_from_price(bond, pricing.fair_price(bond, swaps, day)) + 0.07
    )[0]
    pair = f'floater = "{floater}"\nfixed = "{fixed}"\nindex = "sofr"\nspread_bp = 0\ncoupon_pct = 5\nmaturity_date = 2026-04-02'
    (loaded.home / "tsydb.toml").write_text(f"[[floater_pairs]]\n{pair}\n")
    header = "date,cusip,clean_price,security_type,coupon_pct,maturity_date"
    loaded.run(
        "load",
        write("pair.csv", f"{header}\n{day},{floater},100,,,\n{day},{fixed},{price},note,5,2026-04-02\n"),
    )
    assert loaded.value("select premium_bp from floater_pair_premia") == approx(7, abs=0.05)
    assert loaded.rows("from bond_analytics where cusip = ?", fixed) == []


def test_libor_basis_quotes_and_a_volatility_series_are_used(empty, small, small_files, write):
    empty = empty.only("frn_stability_premia", "frn_auction_spreads")
    swaps = pd.read_csv(small_files / "swaps" / "swaps.csv")
    libor = swaps[swaps.rate_index == "sofr"].assign(rate_index="libor_3m")
    short = libor.tenor.isin(["1M", "2M", "3M", "6M", "9M"])
    semiannual = 200 * (np.sqrt(1 + libor.rate_pct / 100 * 365 / 360) - 1)
    libor["rate_pct"] = np.where(short, libor.rate_pct + 0.3, semiannual + 0.3 * 365 / 360)
    basis = swaps[swaps.rate_index == "bill_sofr_basis"].assign(
        rate_index="bill_libor_basis", rate_pct=lambda rows: rows.rate_pct + 0.3
    )
    files = (
        write("swaps.csv", pd.concat([libor, basis]).to_csv(index=False)),
        write("vol.csv", "date,series,value\n2024-03-20,rate_volatility_pct,25\n"),
    )
    empty.run("load", *files, *(small_files / feed for feed in ("auctions", "prices", "par_yields")))
    assert empty.rows("select distinct swap_index, basis_source from frn_stability_premia") == [
        ("libor_3m", "quoted")
    ]
    premium = "select avg(premium_bp) from frn_stability_premia where benchmark = 'note'"
    assert empty.value(premium) == approx(small.value(premium) + 0.226, abs=1)
    last = "select volatility_source, convexity_bp from frn_auction_spreads order by auction_date desc limit 1"
    assert empty.rows(last) == [("series", approx(small.rows(last)[0][1] / 4, rel=0.2))]


def test_the_bill_basis_is_against_the_frn_index(real):
    quoted = real.frame(
        """select year(date) as year, 100 * avg(rate_pct - index_pct) as bp from swap_rates
        join (select date, max(index_pct) as index_pct from frn_accruals where not is_locked group by date) using (date)
        where rate_index = 'sofr' and tenor = '3M' and set_aside_reason is null and year between 2019 and 2024 group by 1 order by 1"""
    )
    found = real.frame(
        "select avg(spot_basis_bp) as bp from bill_basis where year(date) between 2019 and 2024 group by year(date) order by year(date)"
    )
    assert found.bp.tolist() == approx(quoted.bp.tolist(), abs=1.5)


def test_bills_as_the_short_end_undo_a_fault_in_the_par_yields(loaded, small, write):
    rate = small.value("select par_yield_pct + 0.1 from par_yields where date = '2024-04-05' and tenor = '3M'")
    loaded.only("frn_spreads").run(
        "load", write("par.csv", f"date,tenor,par_yield_pct\n2024-04-05,3M,{rate}\n")
    )
    short = "select excess_spread_bp, excess_spread_on_bills_bp from frn_spreads where date = '2024-04-05' and remaining_years between 0.25 and 0.5"
    [(on_par, on_bills)] = loaded.rows(short)
    assert on_bills == approx(PLANTED.frn_excess_bp, abs=2)
    assert abs(on_par - PLANTED.frn_excess_bp) > 4


def test_the_premium_tables_sum_up_the_daily_premia(demo):
    days = demo.frame("from frn_stability_premia join securities using (cusip) where benchmark = 'note'")
    by_frn = demo.frame(
        "from frn_premium_statistics join frn_liquidity using (cusip) where benchmark = 'note' order by cusip"
    )
    assert by_frn.mean_bp.tolist() == approx(days.groupby("cusip").premium_bp.mean().tolist(), abs=1e-6)
    sold = Market(PLANTED).sales.groupby("cusip").offering_usd.sum()[by_frn.cusip].to_numpy()
    assert by_frn.premium_usd.tolist() == approx(
        days.groupby("cusip").price_premium.mean() / 100 * sold, rel=1e-3
    )
    *ranges, whole = demo.rows(
        "select day_count from frn_premium_by_maturity where benchmark = 'note' order by to_months - from_months"
    )
    assert sum(count for (count,) in ranges) == whole[0] == len(days)


def test_a_step_from_bids_to_mids_is_no_price_change(loaded, write):
    loaded = loaded.only("frn_returns")
    [(cusip, price)] = loaded.rows(
        "select cusip, clean_price from frn_spreads where date = '2024-03-26' order by remaining_years desc limit 1"
    )
    volatility = f"select frn_volatility_pct from frn_returns where cusip = '{cusip}'"
    before = loaded.value(volatility)
    loaded.run("load", write("mid.csv", f"date,cusip,clean_price\n2024-03-26,{cusip},{price + 0.1:.6f}\n"))
    assert loaded.rows(
        "select day(date) from frn_daily_returns where cusip = ? and frn_price_change is null order by 1", cusip
    ) == [(26,), (27,)]
    assert loaded.value(volatility) == approx(before, rel=0.25)
