"""Prices, auctions and the calendar."""

import datetime as dt
import gzip
import json
import re

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import pricing
from dagster_project.engine.recipe import RECIPES
from dagster_project.store.home import utc_now
from models import market, raw
from models.vocabulary import metadata
from tests.market.files import give_file, give_folder
from tests.support.reading import reading


def test_every_price_is_loaded_but_the_closed_days(real):
    assert real.value("select count(*) from prices") == 545_907
    assert real.value("select count(*) from prices where date in ('2024-03-29', '2025-04-18')") == 0
    assert real.rows("select distinct settlement_date from prices where date = '2024-03-28'") == [
        (dt.date(2024, 4, 1),)
    ]


def test_the_junk_auction_is_the_only_rejected_row(real):
    [(file, row, reason)] = real.rows("select file_name, row_number, reason from meta.rejected_rows")
    assert (file, row) == ("auctions/treasurydirect_frn_2014_2016.json", 34)
    assert "'foo" in reason


def test_no_check_fails(real):
    assert real.rows("from meta.checks where not passed") == []


def test_the_calendar_has_exactly_the_days_with_par_yields(real):
    days = real.frame("select distinct date from par_yields order by date").date.to_numpy("datetime64[D]")
    assert days.tolist() == pricing.BOND_MARKET.days(days[0], days[-1]).tolist()


def test_every_auction_reprices(real):
    rows = real.rows(
        """select replace(security_type, 'bond', 'note'), count(*) filter (abs(price - recomputed_price) <= 2e-6), count(*)
        from auctions
        where security_type != 'tips' and coalesce(high_yield_pct, high_discount_rate_pct, high_discount_margin_bp) is not null
        group by 1 order by 1"""
    )
    assert rows == [("bill", 2916, 2916), ("frn", 152, 152), ("note", 826, 826)]


def test_every_bills_investment_rate(real):
    bills = real.frame("from auctions where high_investment_rate_pct is not null")
    rates = pricing.bill_investment_rate(bills.price, bills.issue_date, bills.maturity_date)
    assert len(bills) == 2916
    assert rates == approx(bills.high_investment_rate_pct.to_numpy(), abs=5.01e-4)


def test_a_thin_auction_file_never_blanks_a_full_one(tables, small_files):
    give_folder(tables, small_files / "auctions")
    sales, terms = tables.build(market.auctions), tables.read(market.securities)
    sale = sales.query("security_type == 'frn' and price > 0").sort_values("auction_date").iloc[-1]
    dates = ",".join(f"{day:%m/%d/%Y}" for day in (sale.auction_date, sale.issue_date, sale.maturity_date))
    header = "CUSIP,Security Type,Security Term,Auction Date,Issue Date,Maturity Date,Price per $100"
    give_file(tables, f"{header}\n{sale.cusip},Note,{sale.security_term},{dates},\n", load_id=999)
    assert_frame_equal(tables.compute(market.securities), terms)
    assert_frame_equal(tables.compute(market.auctions), sales)


@pytest.mark.parametrize(
    ("feed", "filled"),
    [
        ("auctions", "on_the_run"),
        ("prices", "curve_residuals"),
        ("par_yields", "discount_curves"),
        ("swaps", "discount_curves"),
        ("cds", "cds_spreads"),
    ],
)
@pytest.mark.slow
def test_each_feed_works_alone(tables, small_files, feed, filled):
    give_folder(tables, small_files / feed)
    inputs = {source for recipe in RECIPES.values() for source in recipe.inputs}
    for table in RECIPES:
        if table.schema is None and table not in inputs:
            tables.build(table)
    assert len(tables.read(metadata.tables[filled])) > 0


def test_loading_again_changes_nothing(real, reference):
    before = real.file.stat()
    assert "Nothing changed" in real.run("load", reference / "market").out
    assert (real.file.stat().st_ino, real.file.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


@pytest.mark.slow
def test_terms_follow_the_last_priced_day_across_years(empty, write, monkeypatch):
    empty = empty.only("securities")
    monkeypatch.setattr("dagster_project.engine.builder.PRICES_A_CHUNK", 1)
    header = "date,cusip,clean_price,security_type,coupon_pct,maturity_date\n"

    def load(day, coupon):
        empty.run("load", write(f"{day}.csv", f"{header}{day},91282CJL6,100,note,{coupon},2030-11-30\n"))

    def terms():
        return empty.rows("select coupon_pct, first_seen_date::varchar from securities")

    load("2025-01-02", "")
    load("2024-12-31", 4)  # the 366th day of its year
    load("2023-01-03", 3)
    assert terms() == [(4, "2023-01-03")]
    empty.run("withdraw", "2024-12-31.csv")
    assert terms() == [(3, "2023-01-03")]


@pytest.mark.slow
def test_a_provisional_price_becomes_final_and_stays_final(empty, small, small_files, write):
    empty = empty.only("bond_analytics")
    final = small_files / "prices" / "securityprice_2024-04-05.csv"
    morning = re.sub(r",[\d.]+\r\n", ",0.000000\r\n", final.read_bytes().decode())
    query = "select distinct is_provisional, settlement_date from prices"
    empty.run("load", write("morning/securityprice_2024-04-05.csv", morning))
    assert empty.rows(query) == [(True, dt.date(2024, 4, 5))]
    noon = utc_now()

    empty.run("load", final, write("z/securityprice_2024-04-05.csv", morning + "\r\n"))
    assert empty.rows(query) == [(False, dt.date(2024, 4, 8))]
    yields = "select cusip, yield_pct from bond_analytics where date = '2024-04-05' and cusip like 'SIM0%' order by cusip"
    assert empty.rows(yields) == small.rows(yields)
    in_new_york = f"{noon - dt.timedelta(hours=5)}-05"
    for moment in (f"'{noon}'", f"timestamp '{noon}'", f"'{in_new_york}'", f"timestamptz '{in_new_york}'"):
        assert empty.rows(f"select distinct is_provisional from as_of('prices', {moment})") == [(True,)]
    assert empty.rows("select distinct is_provisional from as_of('prices', now())") == [(False,)]
    assert empty.rows("from as_of('prices', date '2020-01-01')") == []


def test_a_revised_rate_outranks_the_first_print_in_any_order(tables):
    for load_id, (rate, mark) in enumerate([(5.35, "R"), (5.31, "")]):
        record = {"effectiveDate": "2024-04-01", "type": "SOFR", "percentRate": rate, "revisionIndicator": mark}
        give_file(tables, json.dumps({"refRates": [record]}), "rates.json", load_id)
    assert tables.compute(market.repo_rates).rate_pct.tolist() == [5.35]


def test_first_coupon_dates_follow_from_the_other_terms(tables, reference):
    stated = {}
    for load_id, file in enumerate(sorted((reference / "market" / "auctions").iterdir())):
        content = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
        sales = pd.DataFrame(reading(content, file.name.removesuffix(".gz")).rows[raw.auctions])
        if "first_coupon_date" in sales:
            first = sales[sales.is_reopening.eq(False).fillna(False)]
            stated |= first.set_index("cusip").first_coupon_date.dropna().to_dict()
        tables.give(raw.auctions, sales.drop(columns="first_coupon_date", errors="ignore"), load_id=load_id)
    derived = tables.build(market.securities).set_index("cusip").first_coupon_date
    assert len(stated) > 600
    assert {cusip: day for cusip, day in stated.items() if derived[cusip] != day} == {}
