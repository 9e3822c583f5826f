import datetime as dt
import os
import runpy
import shutil
import uuid
from pathlib import Path

import pytest
from adbc_driver_postgresql import dbapi
from filelock import FileLock
from hypothesis import settings
from playwright.sync_api import sync_playwright

from dagster_project.settings import Urls
from dagster_project.simulation.market_files import write_market
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market
from dagster_project.store.home import Home
from dagster_project.store.warehouse import open_warehouse
from tests.support.needs import need
from tests.support.replica import Replica
from tests.support.tables import empty_tables
from tests.support.warehouses import Published, without_comments

OFFLINE = Path(__file__).parent / "support" / "offline"
REFERENCE_DATA = os.environ.get("TSYDB_REFERENCE_DATA")

POSTGRES_URL = os.environ.get("TSYDB_TEST_POSTGRES_URL")

runpy.run_path(str(OFFLINE / "sitecustomize.py"))
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks what `make test` and `make quick` leave out, and keeps the users of a large warehouse in one process."""
    for item in items:
        if {"reference", "postgres", "browser", "scheduler"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        if {"demo", "small", "empty", "replica"} & set(item.fixturenames):
            item.add_marker(pytest.mark.builds)
        for name in {"real", "demo", "history"} & set(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group(name))
    # The quick ones even out the end.
    items.sort(key=lambda item: [not item.get_closest_marker(name) for name in ("slow", "builds")])


@pytest.fixture(scope="session", autouse=True)
def own_environment(tmp_path_factory):
    """Nothing of the user's is read or written, and every process started stays offline."""
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.upper().startswith(("TSYDB_", "DAGSTER_")) or name.upper().endswith("_PROXY"):
                patch.delenv(name)
        patch.setenv("TSYDB_HOME", str(tmp_path_factory.mktemp("default-home")))
        patch.setenv("DAGSTER_DISABLE_TELEMETRY", "1")
        for site in Urls.model_fields:  # a closed local port, unless a test starts the replica
            patch.setenv(f"TSYDB_URLS__{site.upper()}", "http://127.0.0.1:9")
        patch.setenv("PYTHONPATH", str(OFFLINE))
        yield


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """Fills a folder once for all test processes."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base

    def folder(name, fill):
        with FileLock(shared / f"{name}.lock"):
            if not (shared / f"{name}.done").exists():
                shutil.rmtree(shared / name, ignore_errors=True)
                fill(shared / name)
                (shared / f"{name}.done").touch()
        return shared / name

    return folder


@pytest.fixture(scope="session")
def reference():
    need(
        REFERENCE_DATA and Path(REFERENCE_DATA, "market").is_dir(),
        "set TSYDB_REFERENCE_DATA to test on market data",
    )
    return Path(REFERENCE_DATA).absolute()


@pytest.fixture(scope="session")
def real(reference, once):
    tips = ["cpiai.csv", "TipsRef.csv", "treasury_inflation_swaps.csv"]
    paths = [reference / name for name in ("market", "macro", *(f"tips/{name}" for name in tips))]
    paths.append(reference / "futures" / "treasury_spot_futures.xlsx")
    return Published(once("real", lambda home: Published(home).run("load", *paths)))


@pytest.fixture(scope="session")
def history(reference, once):
    """The papers' own years, and after a hole of five years the first weeks of the real market."""
    market = [feed for feed in (reference / "market").iterdir() if feed.name != "prices"]
    later = sorted((reference / "market" / "prices").rglob("*2021-0[45]*"))
    own = ["history", "macro", "debt/amounts_issued_2010_2016.csv", "formats/prices/frn_mid_prices.csv"]
    paths = [*market, *later, *(reference / name for name in own)]
    return Published(once("history", lambda home: Published(home).run("load", *paths)))


@pytest.fixture(scope="session")
def extended(real, reference, tmp_path_factory):
    """The real market with a regression on Hartley and Jermann's own years, and a day of STRIPS quotes."""
    copy = Published(shutil.copytree(real.home, tmp_path_factory.mktemp("extended") / "home"))
    (copy.home / "tsydb.toml").write_text(
        """[regressions.frn_to_2023]
        sample = "frn_auctions"
        dependent = "excess_spread_bp"
        regressors = { swaps = "100 * (fed_funds_swap_2y - par_yield_2y)", move = "move", bills = "par_yield_3m" }
        end = 2023-06-30"""
    )
    copy.only("regressions", "bond_strips").run(
        "load", reference / "formats" / "prices" / "strips_quotes.csv", "--date", "2025-09-10"
    )
    return copy


@pytest.fixture(scope="session")
def demo(once):
    def fill(home):
        outcome = Published(home).run("demo")
        (home / "printed.txt").write_text(outcome.out)

    return Published(once("demo", fill))


@pytest.fixture(scope="session")
def small_market():
    """Three weeks around a Good Friday and a quarter end."""
    return Market(Planted(dt.date(2024, 3, 18), dt.date(2024, 4, 5), strips_days=3, has_curve_history=False))


@pytest.fixture(scope="session")
def small_files(small_market, once):
    def fill(folder):
        write_market(small_market, folder)
        (folder / ".simulated").unlink()  # so that tests may add files of their own

    return once("small-files", fill)


@pytest.fixture(scope="session")
def small(small_files, once):
    return Published(once("small", lambda home: Published(home).run("load", small_files)))


@pytest.fixture
def tables():
    """Empty tables in memory, for a test of one asset."""
    with empty_tables() as opened:
        yield opened


@pytest.fixture
def empty(tmp_path):
    return Published(tmp_path / "home")


@pytest.fixture
def quotes_only(empty):
    """An empty home in which only CDS quotes and series are built, for tests of what happens to files."""
    return empty.only("cds_spreads", "series")


@pytest.fixture
def loaded(small, tmp_path):
    """A copy of the small warehouse, to change."""
    return Published(shutil.copytree(small.home, tmp_path / "loaded"))


@pytest.fixture
def write(tmp_path):
    def file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return file


@pytest.fixture
def replica(small_market, monkeypatch):
    """The publishers on 127.0.0.1, on the Saturday after the small market's last day."""
    with Replica(small_market) as server:
        for site in Urls.model_fields:
            monkeypatch.setenv(f"TSYDB_URLS__{site.upper()}", f"{server.url}/{site}")
        for name, value in {"INTERVAL_SECONDS": 0, "BACKOFF_SECONDS": 0, "TIMEOUT_SECONDS": 20}.items():
            monkeypatch.setenv(f"TSYDB_HTTP__{name}", str(value))
        monkeypatch.setattr("dagster_project.clock.today", lambda: server.today)
        yield server


@pytest.fixture
def warehouse(replica, tmp_path, monkeypatch):
    """An empty home that is held as a run holds it, to download into. Auctions go back only to 2023."""
    monkeypatch.setattr("dagster_project.feeds.publishers.auctions._FIRST_AUCTION", dt.date(2023, 1, 1))
    with without_comments(), open_warehouse(Home(tmp_path / "home"), "run") as opened:
        yield opened


@pytest.fixture
def browser():
    """A page in Chromium that can reach this machine only."""
    path = need(shutil.which("chromium") or shutil.which("chromium-browser"), "install Chromium to test pages")
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=path, args=[*quiet, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        )
        yield chromium.new_page(viewport={"width": 1400, "height": 1000})
        chromium.close()


@pytest.fixture
def postgres():
    """The address of a new database."""
    need(POSTGRES_URL, "set TSYDB_TEST_POSTGRES_URL to a local server's superuser to test syncing")
    name = f"tsydb_{uuid.uuid4().hex}"
    with dbapi.connect(POSTGRES_URL, autocommit=True) as server, server.cursor() as cursor:
        cursor.execute(f"create database {name}")
        yield f"{POSTGRES_URL.rpartition('/')[0]}/{name}"
        cursor.execute(f"drop database {name} with (force)")
