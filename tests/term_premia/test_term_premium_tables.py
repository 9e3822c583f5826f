"""From the files to the table: as data arrives, in the demo, and against the New York Fed's series."""

import numpy as np
import pandas as pd
import pytest

import tsydb
from dagster_project.engine.recipe import RECIPES
from dagster_project.outputs.report.charts import chart
from dagster_project.simulation.curve_history import true_term_premium_pct
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.rates import Rates
from dagster_project.store.connections import open_published
from dagster_project.store.home import Home
from models.term_premia import term_premia
from tests.support.fetching import fetch, known
from tests.support.reading import frame, reading
from tests.support.warehouses import Published, assert_same_as_rebuilt
from tests.term_premia.history import curve_file, fed_funds_file

AS_KNOWN = "select date, tenor_years, as_known_term_premium_pct from term_premia where date <= ? order by all"


def test_the_files_parameters_are_series_and_may_be_of_any_size():
    text = "Date,BETA0,BETA1,BETA2,BETA3,SVENY01,TAU1,TAU2\n1979-12-31,9,2,-1,0,11,0.5,-999.99\n1980-01-02,9,2,3e9,-3e9,11,2,2.1\n"
    rows = frame(text).pivot(index="series", columns="date", values="value")
    assert rows.index.tolist() == [*(f"sven_beta{n}" for n in range(4)), "sven_tau1", "sven_tau2", "sveny01"]
    np.testing.assert_array_equal(rows.T, [[9, 2, -1, 0, 0.5, np.nan, 11], [9, 2, 3e9, -3e9, 2, 2.1, 11]])
    assert "beta0" in reading("Date,SVENY01\n1980-01-02,11\n").notes[0]


def test_fed_funds_are_downloaded_from_before_the_first_curve(replica, warehouse):
    warehouse.settings.fred_series = [name for name in warehouse.settings.fred_series if name == "FEDFUNDS"]
    assert fetch(warehouse, "fred") is None
    assert known(warehouse, "series", "max(series), min(date)::varchar") == [("fedfunds", "1961-06-01")]


@pytest.mark.slow
def test_only_a_new_curve_causes_an_estimate_and_it_leaves_what_was_known(empty, write, monkeypatch):
    empty, curves, fed_funds, estimates = empty.only("term_premia"), curve_file(), fed_funds_file(), []

    def spy(batch, compute=RECIPES[term_premia].compute):
        estimates.append(batch.span)
        return compute(batch)

    monkeypatch.setitem(vars(RECIPES[term_premia]), "compute", spy)
    first = write("1/feds200628.csv", curves[:"1991-01-15"].to_csv())
    empty.run("load", first, write("1/FEDFUNDS.csv", fed_funds[:"1990-11"].to_csv()))
    before = empty.rows(AS_KNOWN, "1991-01-15")
    assert before[-1][-1] is not None
    other = write("VIXCLS.csv", "observation_date,VIXCLS\n1991-01-15,36.2\n")
    empty.run("load", other, write("2/FEDFUNDS.csv", fed_funds.to_csv()))
    assert len(estimates) == 1
    empty.run("load", write("2/feds200628.csv", curves.to_csv()))
    assert len(estimates) == 2
    assert empty.rows(AS_KNOWN, "1991-01-15") == before
    assert_same_as_rebuilt(empty)


def test_the_demo_finds_its_planted_premium_and_charts_it(demo):
    rows = demo.frame("from term_premia where tenor_years = 10 and date >= '2022-01-01' order by date")
    planted = true_term_premium_pct(Rates(Planted()), rows.date, 10)
    assert rows.caveat.isna().all()
    # Sixty years tell the short rate's mean with a standard error of 10 bp.
    for found in (rows.term_premium_pct, rows.as_known_term_premium_pct):
        assert np.abs(found - planted).mean() < 0.25
        assert np.corrcoef(found, planted)[0, 1] > 0.95
    with open_published(Home(demo.home)) as connection:
        assert len(chart(connection, "term_premium", None).figure["data"]) == 3


@pytest.fixture(scope="module")
def premia(reference, tmp_path_factory):
    home = Published(tmp_path_factory.mktemp("premia") / "home").only("term_premia")
    home.run("load", *(reference / "term_premia" / name for name in ("feds200628.csv.gz", "FEDFUNDS.csv")))
    return home.frame("from term_premia").pivot(index="date", columns="tenor_years")


@pytest.mark.parametrize(
    ("file", "prefix", "column"),
    [
        ("monthly", "ACMY", "fitted_yield_pct"),
        ("monthly", "ACMRNY", "expected_rate_pct"),
        ("monthly", "ACMTP", "term_premium_pct"),
        ("daily_10y", "ACMTP", "term_premium_pct"),
    ],
)
def test_the_new_york_feds_series_are_matched_at_each_tenor(premia, reference, file, prefix, column):
    path = reference / "term_premia" / f"acm_published_{file}.csv"
    published = pd.read_csv(path, index_col=0, parse_dates=True, date_format="%d-%b-%Y").filter(like=prefix)
    ours = premia[column].loc[published.index, [int(name[-2:]) for name in published]]
    assert np.sqrt(np.mean((ours.to_numpy() - published.to_numpy()) ** 2, axis=0)).max() < 0.005


def test_a_market_day_without_a_curve_gives_no_change(demo):
    """Before 2022 the demo has month ends only."""
    db = tsydb.connect(demo.home)
    rows = db.sql("term_premium_change", {"start": "2020-03-09", "end": "2020-03-18"})
    assert rows.change_bp.isna().all()
    assert rows.caveat.str.contains("a date has no curve").all()
    assert db.sql("term_premium_change", {"start": "2020-02-29", "end": "2020-03-31"}).change_bp.notna().all()
