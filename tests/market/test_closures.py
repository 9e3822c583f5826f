"""A day that the settings close is closed for all of tsydb. Here it is Wednesday 3 April 2024."""

import datetime as dt
import shutil
from concurrent.futures import ThreadPoolExecutor

import dagster as dg
import duckdb
import pytest
from distributed import LocalCluster

import pricing
from dagster_project import clock
from dagster_project.definitions import defs
from dagster_project.feeds.publishers.fetchers import FETCHERS
from dagster_project.settings import Feeds
from dagster_project.store.home import Home
from dagster_project.store.intake.downloads import Wanted, download
from dagster_project.store.warehouse import open_warehouse
from tests.support.warehouses import Published, assert_same_as_rebuilt, assert_same_tables

TUESDAY, WEDNESDAY, THURSDAY = (dt.date(2024, 4, day) for day in (2, 3, 4))
CLOSED = "market_closures = [2024-04-03]"
PRICE = "date,cusip,clean_price\n2024-04-02,912810PX0,99\n"


@pytest.fixture
def closed(empty, write):
    write("home/tsydb.toml", CLOSED)
    return empty


def test_a_closure_holds_for_bonds_and_sofr_within_its_block_and_thread():
    def are_open():
        return [
            days.is_open(WEDNESDAY)[0] for days in (pricing.BOND_MARKET, pricing.SOFR, pricing.FEDERAL_RESERVE)
        ]

    with pricing.market_closed_on([WEDNESDAY]), ThreadPoolExecutor(1) as pool:
        assert (are_open(), pool.submit(are_open).result()) == ([False, False, True], [True] * 3)
    assert are_open() == [True] * 3


@pytest.mark.slow
def test_adding_and_removing_a_closure_gives_the_tables_of_a_fresh_build(empty, small_files, write, tmp_path):
    home = empty.only("prices", "swap_rates")
    home.run("load", write("prices.csv", PRICE), small_files / "swaps")
    before = Published(shutil.copytree(home.home, tmp_path / "before"), home.tables)
    settles = "select settlement_date from raw.prices union all select settlement_date from prices"
    assert home.rows(settles) == [(WEDNESDAY,)] * 2

    settings = write("home/tsydb.toml", CLOSED)
    home.run("run", "--offline")
    assert home.rows(settles) == [(THURSDAY,)] * 2
    days = "select is_market_day, is_sofr_day, is_payment_day from calendar where date = ?"
    assert home.rows(days, WEDNESDAY) == [(False, False, True)]
    assert home.rows("select distinct date from swap_rates where set_aside_reason like '%closed%'") == [
        (WEDNESDAY,)
    ]
    assert home.value("select value from meta.info where name = 'market_closures'") == "2024-04-03"
    assert_same_as_rebuilt(home)

    settings.unlink()
    home.run("run", "--offline")
    assert_same_tables(home, before)
    assert home.rows("from meta.info where name = 'market_closures'") == []


def test_a_run_that_dagster_starts_reads_files_with_the_closure(closed, write, monkeypatch):
    write("home/inbox/prices.csv", PRICE)
    monkeypatch.setenv("TSYDB_HOME", str(closed.home))
    monkeypatch.setenv("TSYDB_INBOX_SETTLE_SECONDS", "0")
    dg.materialize(
        defs.assets, selection=[dg.AssetKey("inbox"), dg.AssetKey(["raw", "prices"])], resources=defs.resources
    )
    with duckdb.connect(Home(closed.home).working) as working:
        assert working.execute("select settlement_date from raw.prices").fetchall() == [(THURSDAY,)]


def test_a_dry_run_shows_the_later_settlement(closed, write):
    assert str(THURSDAY) in closed.run("load", write("prices.csv", PRICE), "--dry-run").out


@pytest.mark.slow
def test_dask_workers_know_the_closure(closed, small_files, monkeypatch):
    monkeypatch.setattr("dagster_project.engine.builder.PRICES_A_CHUNK", 1)
    prices = [small_files / "prices" / f"securityprice_2024-04-0{day}.csv" for day in (1, 2, 4)]
    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        monkeypatch.setenv("TSYDB_DASK_SCHEDULER", cluster.scheduler_address)
        closed.only("swap_rates").run("load", *prices, small_files / "swaps")
    assert closed.rows("select distinct date from swap_rates where set_aside_reason like '%closed%'") == [
        (WEDNESDAY,)
    ]


def test_neither_a_run_nor_the_doctor_asks_for_the_closed_days_prices(closed, replica, monkeypatch):
    for feed in Feeds.model_fields:
        monkeypatch.setenv(f"TSYDB_FEEDS__{feed.upper()}", str(feed == "prices"))
    del replica.data.prices[str(WEDNESDAY)]
    assert f" {len(replica.data.prices[str(TUESDAY)].splitlines())} " in closed.run("doctor").out
    with open_warehouse(Home(closed.home), "test") as warehouse:
        download(warehouse, [Wanted(fetcher, TUESDAY, THURSDAY) for fetcher in FETCHERS])
        assert warehouse.downloaded["prices"] == (2, None)  # requests, and why any failed


def test_the_schedule_skips_the_closed_day(closed, monkeypatch):
    monkeypatch.setenv("TSYDB_HOME", str(closed.home))
    context = dg.build_schedule_context(
        scheduled_execution_time=dt.datetime(2024, 4, 3, 8, 15, tzinfo=clock.NEW_YORK)
    )
    assert isinstance(defs.resolve_schedule_def("market_mornings")(context), dg.SkipReason)


def test_the_status_knows_a_closure_before_any_run_does(empty, write, monkeypatch):
    home = empty.only("calendar", "par_yields")
    home.run("load", write("par.csv", "date,tenor,par_yield_pct\n2024-04-01,10Y,4.3\n"))
    monkeypatch.setattr(clock, "today", lambda: THURSDAY)
    monkeypatch.setattr(clock, "NEW_YORK", dt.timezone(dt.timedelta(hours=8 - dt.datetime.now(dt.UTC).hour)))
    assert "par_yields is stale" in home.run("status", "--check", expect=1).err
    write("home/tsydb.toml", CLOSED)  # Tuesday's yields are now due at noon on Thursday, and it is morning
    home.run("status", "--check")
