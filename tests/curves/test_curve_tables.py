"""The curves against QuantLib, the Federal Reserve and the planted truth."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import pricing
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market

PLANTED = Planted()


def test_curves_agree_with_quantlib(real, reference):
    rows = real.frame(
        """select theirs.*, ours.zero_rate_pct z, credit_curves.survival_probability s
        from read_csv(?) theirs
        left join (from discount_curves where curve = 'riskfree') ours using (date, tenor_years)
        left join credit_curves using (date, tenor_years)""",
        str(reference / "reference" / "quantlib_sofr_curve.csv"),
    )
    assert rows.z.tolist() == approx(rows.zero_rate_pct.tolist(), abs=1e-4)
    assert rows.s.tolist() == approx(rows.survival_probability.tolist(), abs=2e-5, nan_ok=True)


def test_every_sofr_quote_used_reprices(real):
    nodes = real.frame("from curve_nodes where curve = 'riskfree' and source = 'sofr'")
    curves = pricing.Curves.from_nodes(nodes.date, nodes.years, nodes.zero_rate_pct, nodes.forward_rate_pct)
    quotes = real.frame("from swap_rates where rate_index = 'sofr' and set_aside_reason is null")
    miss = pricing.swap_rate(curves, quotes.date, quotes.tenor_years) - quotes.rate_pct
    assert len(quotes) > 68_000
    assert 100 * miss.abs().max(skipna=False) < 1e-6


def test_svensson_is_near_the_federal_reserves_curve_on_every_day(real, reference):
    distances = real.rows(
        """select tenor_years, 100 * median(abs(zero_rate_pct - fed))
        from (unpivot (from read_csv($1)) on columns('SVENY') into name term value fed)
        join discount_curves using (date) where curve = 'treasury_svensson' and tenor_years = term[-2:]::int group by all""".replace(
            "$1", f"'{reference}/reference/gsw_zero_yields.csv'"
        )
    )
    assert all(dict(distances)[tenor] < limit for tenor, limit in {2: 1.5, 5: 1.5, 10: 3.5, 30: 7}.items())
    assert real.rows(
        "select count(*), max(rmse_bp) < 10, max(abs(beta3_pct)) < 100 from svensson_parameters"
    ) == [(1232, True, True)]


def test_the_spline_is_sound_around_ten_years(real):
    residuals = real.rows(
        "select avg(residual_bp) from curve_residuals join on_the_run using (date, cusip) where tenor_years = 10 group by run_rank"
    )
    assert [mean for (mean,) in residuals] == approx([0] * 4, abs=2)
    forwards = "select min(forward_rate_pct), max(forward_rate_pct) from discount_curves where curve = 'treasury_spline' and tenor_years between 7 and 20"
    low, high = real.rows(forwards)[0]
    assert 1 < low < high < 6.5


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


@pytest.mark.parametrize("curve", ["riskfree", "treasury_par", "treasury_spline", "treasury_svensson"])
def test_curve_macros_agree_with_pricing_in_a_renamed_file(small, tmp_path, curve):
    nodes = small.frame("from curve_nodes where curve = ?", curve)
    curves = pricing.Curves.from_nodes(nodes.date, nodes.years, nodes.zero_rate_pct, nodes.forward_rate_pct)
    # The columns are named like the macros' arguments and like the nodes' own.
    wanted = pd.DataFrame(
        {
            "curve": curve,
            "date": np.repeat(["2024-03-18", "2024-04-05", "2024-04-06"], 8),
            "years": [0, 0.01, 0.25, 1.7, 12.3, 29, 30.4, 40] * 3,
        }
    )
    (tmp_path / "other.duckdb").write_bytes(small.file.read_bytes())
    with duckdb.connect(tmp_path / "other.duckdb", read_only=True) as connection:
        connection.register("wanted", wanted)
        found = connection.sql(
            """select date, years, discount_factor(curve, date, years) d, zero_rate(curve, date, years) z,
            forward_rate(curve, date, years, years + 0.25) f from wanted"""
        ).df()
    discount = curves.discount_factor(found.date, found.years)
    assert np.isnan(discount).sum() == 10
    assert found.d.tolist() == approx(discount, abs=1e-12, nan_ok=True)
    assert found.z.tolist() == approx(curves.zero_rate_pct(found.date, found.years), abs=1e-9, nan_ok=True)
    assert found.f.tolist() == approx(
        400 * np.log(discount / curves.discount_factor(found.date, found.years + 0.25)), abs=1e-9, nan_ok=True
    )


def test_old_bonds_do_not_bend_the_spline_at_the_ten_year_note(real):
    years = real.frame(
        "select avg(residual_bp) as bp from curve_residuals join on_the_run using (date, cusip) where tenor_years = 10 and run_rank = 2 group by year(date)"
    )
    assert years.bp.tolist() == approx([0] * 6, abs=1.6)


def test_nor_do_they_in_years_that_played_no_part_in_choosing_their_weight(history):
    residual = """select avg(residual_bp) from curve_residuals join on_the_run using (date, cusip)
        where tenor_years = 10 and run_rank = 1 and date < '2017-01-01'"""
    # In 2022 an independent fit misses by about 1 bp without the old bonds.
    assert history.value(residual) == approx(0, abs=1)


def test_svensson_does_not_hop_between_solutions(real):
    gaps = real.frame(
        """select 100 * sum(if(curve = 'treasury_spline', -1, 1) * zero_rate_pct) as bp from discount_curves
        where curve in ('treasury_spline', 'treasury_svensson') and tenor_years = 30 group by date order by date"""
    )
    assert len(gaps) == 1232
    assert (gaps.bp.diff().abs() > 5).sum() <= 20


def test_swap_rate_statistics_are_those_of_the_quotes(demo):
    rows = demo.frame(
        """select mean_pct, median_pct, avg(rate_pct) as mean, median(rate_pct) as median from swap_rate_statistics
        join swap_rates using (tenor) where rate_index = 'sofr' and set_aside_reason is null group by tenor, 1, 2"""
    )
    assert len(rows) == 12
    assert rows.mean_pct.tolist() == approx(rows["mean"].tolist(), abs=0.01)
    assert rows.median_pct.tolist() == approx(rows["median"].tolist(), abs=0.02)
