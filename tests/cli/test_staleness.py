"""Every feed has a freshness rule, which a frozen feed breaks and a healthy one never does."""

import datetime as dt
from typing import get_args

import dagster as dg
import duckdb
import numpy as np
import pytest
from sqlalchemy.schema import CreateTable

from dagster_project import clock
from dagster_project.assets.market.freshness import optional_feeds_are_fresh
from dagster_project.definitions import defs
from dagster_project.feeds.publishers.fetchers import FETCHERS
from dagster_project.outputs.health import SOURCES
from dagster_project.read_options import Feed
from dagster_project.settings import Settings
from dagster_project.store.home import Home
from dagster_project.store.staleness import freshness, tables_of
from dagster_project.store.warehouse import open_warehouse
from dagster_project.store.working.ddl import raw_tables, to_sql
from models import meta
from pricing import BOND_MARKET

RULES = {source.name: source for source in SOURCES}
DOWNLOADED, OWN, WITHDRAWN = 1, 2, 3


def test_every_feed_download_and_raw_table_has_a_rule_that_can_be_retired():
    assert len(RULES) == len(SOURCES)
    assert {feed for source in SOURCES for feed in source.feeds} == set(get_args(Feed))
    assert {table for source in SOURCES for table in tables_of(source)} == set(raw_tables())
    assert {
        (name, table) for source in SOURCES for name in source.downloads for table in tables_of(source)
    } >= {(fetcher.name, table) for fetcher in FETCHERS for table in fetcher.tables}
    assert {name for source in SOURCES for name in source.downloads} == {fetcher.name for fetcher in FETCHERS}
    assert set(Settings.model_json_schema()["properties"]["retired_feeds"]["items"]["enum"]) == set(RULES)


@pytest.fixture
def database():
    """The raw tables, three files, and a calendar of weekdays."""
    with duckdb.connect() as connection:
        connection.execute("create schema raw; create schema meta")
        for table in (*raw_tables(), meta.loads):
            connection.execute(to_sql(CreateTable(table)).replace(" NOT NULL", ""))
        connection.execute(
            """insert into meta.loads (load_id, origin, withdrawn_at)
            values (1, 'download', null), (2, 'load', null), (3, 'download', '2024-06-01');
            create table calendar as select day::date as date, isodow(day) < 6 as is_market_day
            from range(date '2023-01-01', date '2025-01-01', interval 1 day) as days (day)"""
        )
        yield connection


def overdue(database, rows, **settings):
    """On 3 June 2024."""
    for table, columns, *values in rows:
        marks = ", ".join("?" * len(values))
        database.execute(f"insert into raw.{table} (load_id, {columns}) values ({marks})", values)
    sources = (source for source in SOURCES if not source.days)
    found = (freshness(database, source, dt.date(2024, 6, 3), Settings(**settings)) for source in sources)
    return [feed.source.name for feed in found if feed.is_overdue]


def series(name, day, load_id=DOWNLOADED):
    return "series", "series, date", load_id, name, day


def buyback(day, accepted):
    return "buyback_operations", "operation_date, accepted_usd", DOWNLOADED, day, accepted


OLD, NEW = "2024-01-02", "2024-05-31"


@pytest.mark.parametrize(
    ("rows", "settings", "names"),
    [
        ([series("cpiaucns", OLD), series("dff", NEW)], {}, ["cpi"]),
        ([series("cpiaucns", OLD), series("cpiaucns", NEW, WITHDRAWN)], {}, ["cpi"]),
        ([series("cpiaucns", OLD)], {"fred_series": ["DFF"]}, []),
        ([series("cpiaucns", OLD, OWN)], {"fred_series": ["DFF"]}, ["cpi"]),
        ([series("cpiaucns", OLD)], {"retired_feeds": ["cpi"]}, []),
        ([series("vixcls", OLD), series("dff", NEW)], {}, ["fred"]),
        ([series("vixcls", OLD), series("dff", NEW)], {"fred_series": ["DFF"]}, []),
        ([series("vixcls", OLD, OWN), series("mine", OLD, OWN), series("gdp", OLD)], {}, []),
        ([series("fedfunds", OLD), series("dff", NEW)], {}, ["fed_funds"]),
        ([series("fedfunds", OLD, OWN)], {}, []),
        ([series("sveny10", OLD), series("soma_bills", NEW)], {}, ["fed_curve"]),
        ([series("sveny10", OLD)], {"feeds": {"fed_curve": False}}, []),
        ([buyback(OLD, 1e9), buyback("2024-06-05", None)], {}, ["buybacks"]),
        ([buyback(OLD, 1e9), buyback(NEW, 0)], {}, []),
        (
            [("debt_totals", "date", DOWNLOADED, NEW), ("stripped_amounts", "date", DOWNLOADED, OLD)],
            {},
            ["debt"],
        ),
        ([("reference_cpi", "date", DOWNLOADED, "2024-06-30")], {}, []),
        ([("reference_cpi", "date", DOWNLOADED, "2024-05-30")], {}, ["reference_cpi"]),
        (
            [
                ("swap_rates", "source, date", DOWNLOADED, "eris", OLD),
                ("swap_rates", "source, date", OWN, "user", NEW),
            ],
            {"feeds": {"eris": True}},
            ["eris"],
        ),
    ],
)
def test_what_has_stopped_advancing_is_overdue_while_more_is_expected(database, rows, settings, names):
    assert overdue(database, rows, **settings) == names


MONTHS = np.arange("2010-01", "2040-01", dtype="datetime64[M]")
FIRSTS = MONTHS.astype("datetime64[D]")
FRIDAYS = np.arange("2010-01-01", "2040-01-01", 7, dtype="datetime64[D]")
TIPS_MONTHS = MONTHS[np.isin(MONTHS.astype(int) % 12 + 1, (1, 2, 4, 7, 10))]


def after(days, count):
    return BOND_MARKET.add_days(days, count)


@pytest.mark.parametrize(
    ("name", "dated", "published", "asked_every"),
    [
        ("cpi", FIRSTS[:-1], FIRSTS[1:] + 18, 1),  # the 19th of the next month is unusually late
        ("fed_funds", FIRSTS[:-1], after(FIRSTS[1:] - 1, 2), 1),
        ("debt", FIRSTS - 1, after(FIRSTS - 1, 4), 1),
        ("fed_holdings", FRIDAYS - 2, after(FRIDAYS - 2, 1), 1),
        ("fed_totals", FRIDAYS - 2, after(FRIDAYS - 2, 1), 7),
        ("fed_curve", FRIDAYS, after(FRIDAYS, 3), 7),
        # A new TIPS is dated the 15th, and issued at the month's end.
        (
            "tips_terms",
            TIPS_MONTHS.astype("datetime64[D]") + 14,
            (TIPS_MONTHS + 1).astype("datetime64[D]") - 1,
            7,
        ),
    ],
)
def test_a_publisher_on_its_schedule_is_never_stale(name, dated, published, asked_every):
    fetched = BOND_MARKET.following(published + asked_every)
    last_morning_without = after(fetched[1:], -1)
    assert BOND_MARKET.count_days(dated[:-1] + 1, last_morning_without).max() <= RULES[name].allowed_lag


def test_the_check_names_each_old_feed_and_status_only_lists_those_never_loaded(small, monkeypatch):
    monkeypatch.setattr(clock, "today", lambda: dt.date(2024, 8, 3))
    outcome = small.run("status", "--check", expect=1)
    for name in ("futures", "inflation_swaps", "fed_holdings", "cpi", "special_repo", "debt", "buybacks"):
        assert f"{name} is stale" in outcome.err
    assert "lending" not in outcome.err
    [line] = (line for line in outcome.out.splitlines() if "lending" in line)
    assert line.startswith("Not loaded: ")


def test_the_dagster_checks_warn_of_an_optional_feed_only_if_it_was_loaded(loaded):
    job = dg.define_asset_job("checks", dg.AssetSelection.checks(optional_feeds_are_fresh))
    with open_warehouse(Home(loaded.home), "test") as warehouse:
        own = dg.Definitions(
            defs.assets, asset_checks=defs.asset_checks, jobs=[job], resources={"warehouse": warehouse}
        )
        results = own.resolve_job_def("checks").execute_in_process().get_asset_check_evaluations()
    passed = {result.check_name: result.passed for result in results}
    assert (passed["futures_is_fresh"], passed["lending_is_fresh"]) == (False, True)
