"""TIPS, on the planted breakeven and against Treasury, a broker and the Federal Reserve."""

import numpy as np
import pandas as pd
import pytest

import pricing
import tsydb


def test_the_planted_breakeven_and_cheapness_are_found(demo):
    found = demo.frame("from breakevens where tenor_years in (2, 5, 10, 20)")
    found = found.groupby("tenor_years").mean(numeric_only=True)
    assert found.breakeven_pct.tolist() == pytest.approx([2.3] * 4, abs=0.01)
    assert found.forward_breakeven_pct.tolist() == pytest.approx([2.3] * 3 + [np.nan], abs=0.01, nan_ok=True)
    # Planted rates are continuous, so a semiannual yield near 4% moves 2% more, and a yearly one 4% more.
    assert found.mispricing_bp.tolist() == pytest.approx([20.8] * 4, abs=1)
    # The cheapness is planted in the TIPS's price, and the Treasury's coupon gives that price another duration.
    assert demo.value(
        """select median(mispricing_bp * treasury.dv01 / tips.dv01) from tips_mispricing as pairs
        join tips_analytics as tips using (date, cusip)
        join bond_analytics as treasury on treasury.date = pairs.date and treasury.cusip = treasury_cusip"""
    ) == pytest.approx(20.5, abs=0.7)
    assert demo.value("select median(breakeven_pct) from security_days") == pytest.approx(2.3 * 1.016, abs=0.03)


def test_the_real_curve_answers_in_macros_and_prices_tips(small):
    real, nominal = (f"zero_rate('treasury_{name}', '2024-04-05', 10)" for name in ("real", "svensson"))
    assert small.value(f"select {nominal} - {real}") == pytest.approx(2.3, abs=0.01)
    assert small.value("select zero_rate('treasury_real', '2024-04-05', 0.5)") is None
    tips = tsydb.connect(small.home).security("10y tips")
    assert tips.price_on_curve("treasury_real") == pytest.approx(tips.clean_price, abs=0.1)
    assert tips.price_from_yield(tips.real_yield_pct) == pytest.approx(tips.clean_price)
    assert tips.index_ratio == pytest.approx(np.exp(0.023 * 84 / 365), abs=1e-4)
    shown = small.run("show", "10y tips").out
    assert f"real {tips.real_yield_pct:.3f}%" in shown
    assert f"index ratio {tips.index_ratio:.5f}" in shown
    assert "Warning" not in shown
    assert "under a year is left" in small.run("show", "tips 7/24").out


@pytest.mark.slow
def test_without_a_cpi_show_says_what_to_load(empty, write):
    prices = "date,cusip,security_type,coupon_pct,maturity_date,clean_price\n2024-04-02,91282CJY8,tips,1.75,2034-01-15,98\n"
    empty.only("tips_analytics").run("load", write("prices.csv", prices))
    assert "load the CPI" in empty.run("show", "91282CJY8").out


def test_a_published_reference_cpi_reaches_the_earlier_day_that_settles_on_it(loaded, write):
    loaded = loaded.only("tips_analytics")
    loaded.run("load", write("reference.csv", "date,refCpi\n2024-04-01,150.5\n"))
    ratios = "select max(abs(index_ratio - 150.5 / base_cpi)) from tips_analytics join tips_terms using (cusip)"
    assert loaded.value(f"{ratios} where date = '2024-03-28'") < 5.1e-6


def test_the_cpi_alone_gives_every_published_reference_cpi_and_base(real, reference):
    published = pd.read_csv(reference / "tips" / "RefCPI.csv", parse_dates=["date"])
    both = published.merge(real.frame("from reference_cpi where source = 'computed'"))
    assert (len(both), str(both.date.max().date())) == (10_336, "2026-08-01")
    assert (both.refCpi == both.reference_cpi).all()
    terms = real.frame("from tips_terms join reference_cpi on dated_date = date")
    assert len(terms) == 109
    assert (terms.base_cpi == terms.reference_cpi).all()


def test_every_tips_auction_reprices_exactly(real):
    sales = real.frame(
        """select auctions.*, published.index_ratio as published_ratio from auctions
        join raw.auctions_as_of('infinity') as published using (cusip, auction_date)
        where security_type = 'tips' and auctions.high_yield_pct is not null"""
    )
    assert len(sales) == 126
    assert (sales.recomputed_price == sales.price).all()
    assert (sales.index_ratio == sales.published_ratio).all()
    assert sales.recomputed_accrued_interest.tolist() == pytest.approx(
        sales.accrued_interest.tolist(), abs=1e-11
    )


def test_a_brokers_yields_and_invoices(real, reference):
    quotes = pd.read_csv(reference / "tips" / "SchwabTIPSBidAsk.CSV", index_col=False, thousands=",")
    flows = pricing.cash_flows(quotes.Coupon, pd.to_datetime(quotes.Maturity), "2026-03-23")
    assert len(quotes) == 106
    assert np.abs(pricing.yield_from_price(flows, quotes.Price) - quotes.YTM).max() < 0.0005
    ours = real.frame("from tips_analytics where date = '2026-03-20'").set_index("cusip")
    ours = ours.loc[quotes.Description.str[-9:]].reset_index()
    invoice = (quotes.Price + ours.accrued_interest) * ours.index_ratio * 10 * quotes.Quantity
    assert np.abs(invoice - quotes["Estimated Total"]).max() < 0.011
    assert ours.is_near_maturity[quotes.YTM < -1].all()


@pytest.mark.parametrize("years", [5, 7, 10, 15, 20])
def test_the_real_curve_follows_the_federal_reserves(real, reference, years):
    theirs = pd.read_parquet(reference / "tips" / "fed_tips_yield_curve.parquet")
    ours = real.frame("from discount_curves where curve = 'treasury_real' and tenor_years = ?", years)
    both = ours.merge(theirs.assign(date=pd.to_datetime(theirs.date)))
    apart = 100 * (both.zero_rate_pct - both[f"TIPSY{years:02}"]).dropna().abs()
    assert len(apart) == 746
    assert apart.median() < 1.5


@pytest.mark.parametrize("years", [5, 10])
def test_breakevens_stay_near_freds_when_tips_are_few(history, reference, years):
    theirs = pd.read_csv(reference / "tips" / f"T{years}YIE.csv", parse_dates=["date"], index_col="date")
    ours = history.frame(
        """select date, breakeven_pct from priced_days
        left join (from breakevens where tenor_years = ?) using (date) where is_broad and year(date) <= 2016""",
        years,
    ).set_index("date")
    assert len(ours) == 1538
    assert ours.breakeven_pct.isna().mean() < 0.03
    apart = 100 * (ours.breakeven_pct - pd.to_numeric(theirs.iloc[:, 0], errors="coerce")).dropna().abs()
    assert len(apart) > 1490
    assert apart.max() < 45


def test_long_forward_breakevens_seldom_jump(real):
    jumps = """select count(*) from (
        select forward_breakeven_pct - lag(forward_breakeven_pct) over (partition by tenor_years order by date) as move
        from breakevens where tenor_years >= 10) where abs(move) > 0.25"""
    assert real.value(jumps) <= 10


def test_mispricing_follows_an_independent_replication(real, reference):
    theirs = pd.read_csv(reference / "tips" / "tips_treasury_implied_rf_2010.csv.gz", parse_dates=["date"])
    for years in (5, 10, 20):
        both = real.frame("from breakevens where tenor_years = ?", years).merge(theirs)
        # It rests on the Federal Reserve's nominal curve, which is 3 bp from ours at ten years.
        assert (both.mispricing_bp - both[f"arb_{years}"]).abs().median() < 4.5
    [(count, mean)] = real.rows(
        """select count(*), avg(mispricing_bp) from tips_mispricing join tips_analytics using (date, cusip)
        where remaining_years > 2 and date in (select max(date) from tips_mispricing group by last_day(date))"""
    )
    assert (count, mean) == (1897, pytest.approx(18, abs=0.5))
    # The same separate calculation, for TIPS whose index ratios are 1.85, 1.41 and 1.20. It gives whole numbers.
    found = dict(real.rows("select cusip, mispricing_bp from tips_mispricing where date = '2023-06-30'"))
    assert [found[cusip] for cusip in ("912810FH6", "912810PZ5", "9128285W6")] == pytest.approx(
        [36, 36, 32], abs=1
    )


def test_seasonal_adjustment_removes_most_of_the_real_sawtooth(real):
    yields = real.frame(
        """select date, avg(real_yield_pct) as plain, avg(seasonally_adjusted_real_yield_pct) as adjusted
        from tips_analytics join securities using (cusip)
        where remaining_years between 1 and 4.5 group by date, maturity_date order by date, maturity_date"""
    ).set_index("date")
    kinks = yields.groupby("date").diff().groupby("date").diff().abs().mean()
    assert kinks.adjusted < kinks.plain / 2
