"""tsydb portfolio and db.portfolio, on the demo's sample and on three funds' own files."""

import io
import json

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import tsydb


@pytest.fixture
def sample(demo):
    return demo.home / "portfolio.csv"


def test_the_sample_fits_one_screen_and_nothing_is_stored(demo, sample):
    before = {path: path.stat().st_mtime_ns for path in demo.home.rglob("*")}
    shown = demo.run("portfolio", sample).out
    assert shown.startswith("7 positions on")
    assert all(word in shown for word in ("SIMULATED", "real DV01", "spread DV01", "cash", "steeper"))
    assert len(shown.splitlines()) <= 55
    assert before == {path: path.stat().st_mtime_ns for path in demo.home.rglob("*")}


def test_the_example_query_gives_the_commands_key_rates(demo):
    db = tsydb.connect(demo.home)
    rows = db.sql("position_key_rates", {"date": "2024-06-25"})
    found = db.portfolio(rows[["cusip", "par_usd"]], "2024-06-25")
    assert len(rows) == 3
    assert list(rows.filter(like="dv01").sum()) == approx(list(found.key_rates.dv01_usd), abs=1.5)


def test_every_format_accounts_for_every_holding_and_keeps_text_as_text(demo, write, tmp_path):
    file = write("mine.csv", "name,par_usd\n10y,1000000\n=1+1,5\n<script>x</script>,5\n")
    own = ("--shift", "2y=-10,10y=25", "--replay", "2023-01-03", "2023-06-30")
    whole = json.loads(demo.run("portfolio", file, "--format", "json", *own).out)
    assert [len(whole[name]) for name in ("positions", "unmatched", "scenarios")] == [1, 2, 8]
    printed = demo.run("portfolio", file, "--format", "csv")
    assert pd.read_csv(io.StringIO(printed.out)).market_value_usd.notna().tolist() == [True, False, False]
    assert "leave out 2 of the holdings" in printed.err
    for kind in ("xlsx", "html"):
        demo.run("portfolio", file, "--output", tmp_path / f"out.{kind}")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book["totals"]["B2"].value == approx(whole["totals"]["market_value_usd"])
    assert (book["unmatched"]["B2"].value, book["unmatched"]["B2"].data_type) == ("=1+1", "s")
    assert "<script>x" not in (tmp_path / "out.html").read_text()
    assert "would replace the holdings" in demo.run("portfolio", file, "--output", file, expect=2).err


def test_the_page_draws_its_three_charts(demo, sample, browser, tmp_path):
    demo.run("portfolio", sample, "--output", tmp_path / "mine.html")
    browser.goto((tmp_path / "mine.html").as_uri())
    browser.wait_for_function("document.querySelectorAll('.barlayer .trace').length >= 6")
    assert browser.locator(".js-plotly-plot").count() == 3


def test_the_long_bond_fund_has_the_values_of_an_independent_calculation(real, reference):
    found = tsydb.connect(real.home).portfolio(reference / "portfolios" / "TLT_2023-10-27.xlsx")
    assert (str(found.date), len(found.positions)) == ("2023-10-27", 40)
    assert found.positions.par_usd.sum() == 62_283_837_100
    assert (round(found.market_value_usd / 1e6), round(found.dv01_usd / 1e6, 2)) == (39_630, 64.54)
    assert (round(found.modified_duration, 2), round(found.yield_pct, 3)) == (16.29, 5.147)
    assert list(found.unmatched.reason) == ["cash", "cash"]


@pytest.mark.parametrize("name", ["GOVZ_2023-10-27", "EDV_2023-10-31"])
def test_a_strips_fund_is_valued_at_its_own_prices_and_says_so(real, reference, name):
    found = tsydb.connect(real.home).portfolio(reference / "portfolios" / f"{name}.xlsx")
    assert set(zip(found.positions.security_type, found.positions.price_source, strict=True)) == {
        ("strip", "file")
    }
    assert set(found.unmatched.reason) <= {"cash"}
    assert any("the file's is used" in caveat for caveat in found.caveats)


def test_the_return_since_a_day_is_the_gain_in_value_where_nothing_was_paid(demo):
    db, start, end = tsydb.connect(demo.home), "2024-06-04", "2024-06-25"
    faces = {
        db.security(name, start).cusip: face
        for name, face in {"10y": 3e6, "30y": -1e6, "10y tips": 1e6}.items()
    }
    before, after = (db.portfolio(faces, day) for day in (start, end))
    total = after.returns_since(start).iloc[-1]
    assert total.gain_usd == approx(after.market_value_usd - before.market_value_usd)
    assert total.return_pct == approx(100 * (after.market_value_usd / before.market_value_usd - 1))
    newest = db.portfolio({"2y": 1e6, "10y": 1e6}, end).returns_since("2024-05-20")
    assert newest.return_pct.isna().tolist() == [True, False, False]
    assert "it leaves out" in newest.caveat.iloc[-1]
