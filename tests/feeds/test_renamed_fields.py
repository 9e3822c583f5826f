"""Publishers rename fields and replace tables. Nothing becomes NULL without a word."""

import datetime as dt
import gzip
import json

import pytest

from dagster_project.feeds.file_reader import read_file
from dagster_project.feeds.publishers.fetchers import FETCHERS
from dagster_project.read_options import ReadOptions
from dagster_project.store.staleness import SOURCES, freshness
from tests.support.fetching import fetch, known, status
from tests.support.reading import frame
from tests.support.replica import Reply


def renaming(old, new):
    return [lambda reply: Reply(reply.body.replace(old.encode(), new.encode()))] * 99


@pytest.mark.slow
def test_no_feed_warns_of_its_usual_fields(replica, warehouse):
    warehouse.settings.feeds.eris = True
    assert {fetch(warehouse, fetcher.name) for fetcher in FETCHERS} == {None}
    assert [warning for warning in warehouse.warnings if "should be out" not in warning] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("feed", "address", "old", "column"),
    [
        ("auctions", "securities/search", "bidToCoverRatio", "bidtocoverratio"),
        ("auctions", "securities/search", "referenceCpiOnOriginalDatedDate", "referencecpionoriginaldateddate"),
        ("auctions", "securities/search", "adjustedAccruedInterest", "adjustedaccruedinterest"),
        ("lending", "seclending", "somaHoldings", "somaholdings"),
        ("buybacks", "buybacks_operations", "max_par_amt_redeemed", "maxparamtredeemed"),
        ("debt", "table_3_market", "inflation_adj_amt", "inflationadjamt"),
    ],
)
def test_a_renamed_field_is_named_once_beside_the_unknown_ones(replica, warehouse, feed, address, old, column):
    replica.faults[address] = renaming(f'"{old}"', '"newName"')
    assert fetch(warehouse, feed) is None
    [warning] = warehouse.warnings
    assert warning.startswith(f"feed {feed}:")
    assert column in warning
    assert "newName" in warning


def test_a_field_that_stays_but_is_left_empty_is_named_too(replica, warehouse):
    def moved(reply):
        rows = json.loads(reply.body)
        return Reply(
            json.dumps([row | {"cover": row["bidToCoverRatio"], "bidToCoverRatio": ""} for row in rows])
        )

    replica.faults["securities/search"] = [moved] * 99
    assert fetch(warehouse, "auctions") is None
    [warning] = warehouse.warnings
    assert "bidToCoverRatio" in warning
    assert "cover" in warning.partition("does not know")[2]


def test_a_refusal_for_a_lost_field_lists_the_unknown_ones(replica, warehouse):
    replica.faults["rates/all"] = renaming("volumeInBillions", "turnover")
    assert "turnover" in fetch(warehouse, "repo")


def test_the_run_and_doctor_both_warn(empty, replica, monkeypatch):
    for fetcher in FETCHERS:
        monkeypatch.setenv(f"TSYDB_FEEDS__{fetcher.name}", str(fetcher.name == "lending"))
    replica.faults["seclending"], replica.today = renaming("somaHoldings", "held"), dt.date(2024, 5, 6)
    for told in (
        empty.run("doctor").err,
        empty.only("securities_lending").run("run", "--start", "2024-04-01").err,
    ):
        assert "Warning: feed lending:" in told
        assert "somaholdings" in told


def test_real_replies_give_no_warning(reference):
    files = [
        *(reference / "market" / "auctions").glob("treasurydirect_page*"),
        reference / "replies" / "treasurydirect_october_2026_excerpt.json",
        *(reference / "holdings").glob("*.json*"),
        *(reference / "dtcc").iterdir(),
    ]
    for file in files:
        content = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
        reading = read_file(content, file.name, ReadOptions(), dt.date(2026, 12, 1), is_download=True)
        assert (file.name, reading.notes) == (file.name, [])


def test_a_real_tips_auction_under_the_new_names(reference):
    rows = frame((reference / "replies" / "treasurydirect_october_2026_excerpt.json").read_bytes())
    [sale] = rows[rows.cusip == "91282CRE3"].itertuples()
    # Half of 2.375% for 77 of 184 days, times the index ratio.
    assert sale.accrued_interest == pytest.approx(2.375 / 2 * 77 / 184 * 0.99985, abs=1e-6)
    assert (sale.base_cpi, sale.index_ratio) == (333.96974, 0.99985)


def move_to_successors(replica, since):
    """The old TIPS tables freeze, and what is dated from then on is only in the new ones."""
    tables = replica.data.accounts
    for name, field in (("tips_cpi_data_summary", "dated_date"), ("tips_cpi_data_detail", "index_date")):
        new = [row for row in tables[name] if row[field] >= since]
        tables[name] = [row for row in tables[name] if row not in new]
        tables[f"{name}_v2"] = json.loads(json.dumps(new).replace("on_dated_date", "on_orig_dated_date"))


@pytest.mark.parametrize("gone", [None, "old", "new"])
def test_both_versions_of_the_tips_tables_are_asked_and_either_may_be_absent(replica, warehouse, gone):
    tables = replica.data.accounts
    terms = {(row["cusip"], float(row["ref_cpi_on_dated_date"])) for row in tables["tips_cpi_data_summary"]}
    move_to_successors(replica, {None: "2024-01-10", "old": "1900", "new": "2100"}[gone])
    for name in ("tips_cpi_data_summary", "tips_cpi_data_detail") if gone else ():
        tables[name if gone == "old" else f"{name}_v2"] = None
    assert fetch(warehouse, "tips") is None
    assert set(known(warehouse, "tips_terms", "cusip, base_cpi")) == terms
    assert known(warehouse, "reference_cpi", "min(date), count(*)") == [(dt.date(2024, 1, 1), 152)]


def test_both_versions_absent_is_a_failure(replica, warehouse):
    replica.faults["tips_cpi_data_summary"] = [status(404)] * 2
    assert "404" in fetch(warehouse, "tips")


def test_the_old_auction_table_may_be_absent(replica, warehouse):
    replica.field_names, replica.today = "neither", dt.date(2026, 3, 2)
    replica.faults["auctions_query?filter=auction_date:gte:2026"] = [status(404)] * 9
    assert fetch(warehouse, "auctions") is None


def test_a_table_that_answers_but_has_frozen_is_stale(replica, warehouse):
    move_to_successors(replica, "2024-04-01")
    replica.data.accounts["tips_cpi_data_detail_v2"] = []
    assert fetch(warehouse, "tips") is None
    warehouse.connection.execute(
        "insert into calendar (date, is_market_day) select range, true from range(date '2024-04-01', date '2024-04-06', interval 1 day)"
    )
    [rule] = (source for source in SOURCES if source.name == "reference_cpi")
    assert freshness(warehouse.connection, rule, replica.today).is_overdue


def test_a_version_that_refuses_us_gets_a_warning(replica, warehouse):
    replica.faults["summary_v2"] = [status(400)]
    assert fetch(warehouse, "tips") is None
    [warning] = warehouse.warnings
    assert "summary_v2 answered 400" in warning
