"""A refusal lasts no longer than its cause."""

import datetime as dt

import pytest

from dagster_project.feeds import file_reader
from dagster_project.feeds.publishers.fetchers import FETCHERS
from dagster_project.store.home import Home
from dagster_project.store.intake.downloads import Wanted, download
from dagster_project.store.warehouse import open_warehouse
from tests.support.warehouses import assert_same_as_rebuilt

pytestmark = pytest.mark.slow  # each test takes several runs

DAYS = ("2024-04-01", "2024-04-02", "2024-04-03")
RATES = "select rate_pct from swap_rates order by date"


def swaps(rate, days=DAYS):
    return "date,rate_index,tenor,rate_pct\n" + "".join(f"{day},sofr,5Y,{rate}\n" for day in days)


def par_yields(rate):
    return "date,tenor,par_yield_pct\n" + "".join(f"{day},5Y,{rate}\n" for day in DAYS)


@pytest.fixture
def misled(empty, write):
    """A home that has refused good swaps for disagreeing with wrong par yields."""
    home = empty.only("swap_rates", "par_yields")
    home.run("load", write("par.csv", par_yields(0.43)))
    assert "disagrees" in home.run("load", write("swaps.csv", swaps(4.2)), expect=1).err
    return home


def test_a_withdrawal_takes_what_was_refused_because_of_it(misled, tmp_path):
    assert "swaps.csv had been refused" in misled.run("withdraw", "par.csv").err
    assert misled.rows(RATES) == [(4.2,)] * 3
    assert "Refused" not in misled.run("status").out
    assert "Nothing changed" in misled.run("load", tmp_path / "swaps.csv").out
    assert_same_as_rebuilt(misled)


def test_a_file_taken_late_does_not_outrank_one_that_came_after_it(misled, write):
    misled.run("load", write("mended.csv", swaps(4.25, DAYS[:1])))
    misled.run("withdraw", "par.csv")
    assert misled.rows(RATES) == [(4.25,), (4.2,), (4.2,)]


def test_every_refused_version_of_a_daily_export_is_taken_in_its_order(misled, write):
    misled.run("load", write("par.csv", par_yields(0.43) + "2024-04-04,5Y,0.43\n"))
    misled.run("load", write("swaps.csv", swaps(4.25, [*DAYS[1:], "2024-04-04"])), expect=1)
    misled.run("withdraw", "1", "3")
    assert misled.rows(RATES) == [(4.2,), (4.25,), (4.25,), (4.25,)]


def test_a_refused_file_and_its_refused_correction_are_both_taken(misled, write):
    for rate in (4.3, 4.32):
        misled.run("load", write(f"{rate}.csv", par_yields(rate)), expect=1)
    misled.run("withdraw", "par.csv")
    assert misled.rows("select distinct par_yield_pct from par_yields") == [(4.32,)]


def test_a_load_tries_again_against_corrected_figures(misled, write, tmp_path):
    again = misled.run("load", tmp_path / "swaps.csv", expect=1)
    assert ("disagrees" in again.err, "Nothing changed" in again.out) == (True, True)
    misled.run("load", write("right.csv", par_yields(4.3)), "--trust")
    misled.run("load", tmp_path / "swaps.csv")
    assert misled.rows(RATES) == [(4.2,)] * 3
    assert_same_as_rebuilt(misled)


def run_out_of_memory(*arguments):
    raise MemoryError


def test_a_load_tries_again_once_memory_is_free(quotes_only, write, monkeypatch):
    file = write("cds.csv", "date,tenor,spread_bp\n2024-03-01,5Y,40\n")
    with monkeypatch.context() as patch:
        patch.setattr(file_reader, "_read_file", run_out_of_memory)
        assert "memory ran out" in quotes_only.run("load", file, expect=1).err
    quotes_only.run("load", write("x.csv", "date,series,value\n2024-03-01,x,1\n"))
    quotes_only.run("withdraw", "x.csv")
    assert quotes_only.rows("from cds_spreads") == []  # that withdrawal has no bearing on it
    quotes_only.run("load", file)
    assert quotes_only.value("select spread_bp from cds_spreads") == 40


def test_so_does_the_next_download(replica, tmp_path, monkeypatch):
    def failure():
        with open_warehouse(Home(tmp_path), "run") as warehouse:
            day = dt.date(2024, 4, 5)
            download(warehouse, [Wanted(fetcher, day, day) for fetcher in FETCHERS if fetcher.name == "repo"])
            return warehouse.downloaded["repo"][1]

    with monkeypatch.context() as patch:
        patch.setattr(file_reader, "_read_file", run_out_of_memory)
        assert "memory ran out" in failure()
    assert failure() is None
