"""The fetchers against the replica, over real HTTP."""

import datetime as dt
import re
import time
from contextlib import closing

import pytest

from dagster_project.errors import DownloadError
from dagster_project.feeds.publishers.client import Client
from dagster_project.feeds.publishers.fetchers import FETCHERS
from dagster_project.settings import Settings, Urls
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market
from dagster_project.store.home import Home
from dagster_project.store.intake.downloads import Wanted, download
from dagster_project.store.warehouse import open_warehouse
from tests.support.fetching import APRIL, fetch, known, status
from tests.support.publishers import Publishers
from tests.support.replica import ERROR_PAGE, Reply

AUCTION_COLUMNS = "cusip, auction_date, is_tips, is_frn, price, high_discount_rate_pct, accepted_usd, round(accrued_interest, 8)"


@pytest.mark.slow
@pytest.mark.parametrize("field_names", ["old", "new", "neither"])
def test_auctions_under_all_four_sets_of_names(replica, warehouse, field_names):
    # These sales lie on both sides of the day when Fiscal Data's second table starts.
    replica.data = Publishers(Market(Planted(dt.date(2026, 11, 2), dt.date(2026, 11, 3))))
    replica.data.auctions = sales = [sale for sale in replica.data.auctions if sale["auctionDate"] > "2025-10"]
    replica.today, replica.field_names, replica.largest_page = dt.date(2026, 11, 4), field_names, 40
    assert fetch(warehouse, "auctions") is None

    def number(text):
        return round(float(text), 8) if text else None

    expected = sorted(
        (
            sale["cusip"],
            dt.date.fromisoformat(sale["auctionDate"][:10]),
            sale["tips"] == "Yes",
            sale["floatingRate"] == "Yes",
            *(
                number(sale[name])
                for name in ("pricePer100", "highDiscountRate", "totalAccepted", "accruedInterestPer100")
            ),
        )
        for sale in sales
    )
    found = known(warehouse, "auctions", AUCTION_COLUMNS)
    assert [row[:-1] for row in found] == [row[:-1] for row in expected]
    assert [row[-1] for row in found] == pytest.approx([row[-1] for row in expected], abs=2e-8)
    base_cpis = {(sale["cusip"], number(sale["refCpiOnDatedDate"])) for sale in sales}
    assert set(known(warehouse, "auctions", "cusip, base_cpi")) == base_cpis
    assert warehouse.warnings == []
    assert bool(replica.asked("page[number]=2")) == (field_names == "neither")


def test_a_failed_page_loses_no_part_of_a_statement(replica, warehouse):
    replica.largest_page = 2
    replica.faults["page[number]=2"] = [status(400)]
    assert "400" in fetch(warehouse, "debt")
    assert known(warehouse, "amounts_outstanding") == []
    assert fetch(warehouse, "debt") is None
    month_end, note = dt.date(2024, 3, 31), replica.data.notes[0]
    assert known(warehouse, "amounts_outstanding", "date, cusip, outstanding_usd") == [
        (month_end, note, 61_000_500_000)
    ]
    assert known(warehouse, "stripped_amounts", "cusip, outstanding_usd, stripped_usd") == [
        (note, 61_000_500_000, 1_200_000)
    ]
    assert known(warehouse, "debt_totals", "debt_type, debt_class, outstanding_usd") == [
        ("marketable", "bills", 6e12),
        ("marketable", "total", 26e12),
        ("total", "total", 34e12),
    ]


def test_fedinvest_needs_its_token(replica):
    with closing(Client(Settings())) as client, pytest.raises(DownloadError, match="403"):
        client.post("fedinvest", "securityPriceDetail", {"priceDateDay": 1}, "selectSecurityPriceDate")
    assert len(replica.requests) == 1  # a 403 is never asked again


def test_the_web_page_gives_the_same_prices_as_the_csv(replica, warehouse, tmp_path):
    assert fetch(warehouse, "prices") is None
    replica.serves_csv = False
    with open_warehouse(Home(tmp_path / "other"), "run") as other:
        assert fetch(other, "prices") is None
        assert known(other, "prices") == known(warehouse, "prices")
    assert len(known(warehouse, "prices", "distinct date")) == 5


def test_an_expired_token_is_replaced(replica, warehouse):
    replica.faults["priceDate=2024-04-03"] = [status(403)]
    assert fetch(warehouse, "prices") is None
    assert len(known(warehouse, "prices", "distinct date")) == 5


def test_holidays_are_not_asked_for_and_an_empty_day_is_awaited(replica, warehouse):
    held_back = replica.data.prices.pop("2024-03-27")
    assert fetch(warehouse, "prices", dt.date(2024, 3, 27)) is None
    assert replica.asked("priceDateDay=29") == []
    replica.data.prices["2024-03-27"] = held_back
    assert fetch(warehouse, "prices", None) is None
    assert known(warehouse, "prices", "min(date)") == [(dt.date(2024, 3, 27),)]


def test_a_429_is_retried_after_the_time_it_names(replica, warehouse):
    replica.faults["rates/all"] = [status(429, Retry_After=1)]
    started = time.monotonic()
    assert fetch(warehouse, "repo") is None
    assert time.monotonic() - started >= 1
    assert len(replica.requests) == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "words", "tries"),
    [
        (status(503), "answered 503", 4),
        (status(404), "answered 404", 1),
        (status(429, Retry_After=86400), "asks to wait 86400 s", 1),
        (lambda reply: Reply(reply.body, stall=0.6), "timed out", 4),
        (lambda reply: Reply(reply.body, cut=True), "broke off", 4),
        (lambda reply: Reply(reply.body[:-30]), "cut off", 1),
        (lambda reply: Reply(ERROR_PAGE), "Service temporarily unavailable", 1),
        (lambda reply: Reply(reply.body.replace(b"percentRate", b"medianRate")), "may have changed", 1),
        (lambda reply: Reply(reply.body.replace(b"volumeInBillions", b"volume")), "may have renamed", 1),
    ],
    ids=[
        "5xx",
        "4xx",
        "long wait",
        "stall",
        "broken",
        "cut off",
        "error page",
        "renamed rate",
        "renamed volume",
    ],
)
def test_a_bad_reply_is_a_named_failure_and_the_next_run_mends_it(replica, warehouse, fault, words, tries):
    warehouse.settings.http.timeout_seconds = 0.3 if words == "timed out" else 20
    replica.faults["rates/all"] = [fault] * tries
    assert words in fetch(warehouse, "repo")
    assert len(replica.requests) == tries
    assert known(warehouse, "repo_rates") == []
    assert fetch(warehouse, "repo") is None
    assert len(known(warehouse, "repo_rates")) == 15


@pytest.mark.parametrize(
    ("feed", "address", "old", "new"),
    [
        ("auctions", "startDate=2024-04-01", b"highYield", b"stopYield"),
        ("par_yields", "2024", b"7 Yr", b"7 Ans"),
    ],
)
def test_a_renamed_column_is_never_read_as_missing(replica, warehouse, feed, address, old, new):
    replica.faults[address] = [lambda reply: Reply(reply.body.replace(old, new))]
    assert "renamed" in fetch(warehouse, feed)


def test_an_empty_reply_deletes_nothing(replica, warehouse):
    fetch(warehouse, "repo")
    replica.faults["rates/all"] = [lambda reply: Reply('{"refRates": []}'), lambda reply: Reply("")]
    assert (fetch(warehouse, "repo"), fetch(warehouse, "repo")) == (None, None)
    assert len(known(warehouse, "repo_rates")) == 15


def test_requests_keep_their_distance(replica, warehouse):
    warehouse.settings.http.interval_seconds = 0.2
    started = time.monotonic()
    fetch(warehouse, "repo", dt.date(2024, 1, 1))
    assert time.monotonic() - started >= 0.2 * (len(replica.requests) - 1) >= 0.6


def test_a_first_run_takes_90_days_and_a_later_one_catches_up(replica, warehouse):
    replica.today = dt.date(2024, 3, 19)
    fetch(warehouse, "dtcc", None)
    assert replica.requests[-1].endswith("2023_12_20.zip?")
    replica.today = dt.date(2024, 10, 1)
    fetch(warehouse, "dtcc", None)
    assert len(known(warehouse, "swap_trades", "distinct date")) == 14
    assert len(replica.asked("cftc/CFTC_CUMULATIVE_RATES_2023_12_20")) == 1


def test_an_interrupted_backfill_resumes_without_downloading_again(replica, warehouse):
    def interrupt(step, done=0, total=0):
        if done == 20:
            raise KeyboardInterrupt

    replica.today, warehouse.progress = dt.date(2024, 4, 22), interrupt
    with pytest.raises(KeyboardInterrupt):
        fetch(warehouse, "prices", dt.date(2024, 3, 18))
    warehouse.progress = lambda *arguments: None
    assert fetch(warehouse, "prices", None) is None
    assert len(known(warehouse, "prices", "distinct date")) == 14
    assert [
        len(replica.asked(f"day={day.year}-{day.month}-{day.day}"))
        for day in map(dt.date.fromisoformat, ["2024-03-18", "2024-03-28", "2024-04-05"])
    ] == [1, 1, 1]


def test_a_dead_service_is_given_up_on_and_bad_days_do_not_block_older_ones(replica, warehouse):
    replica.today = dt.date(2024, 4, 7)
    for day in (3, 4, 5):
        replica.faults[f"2024_04_0{day}"] = [status(400)] * 4
    assert "2 more failed" in fetch(warehouse, "dtcc")
    assert len(replica.asked("/dtcc/")) == 3
    fetch(warehouse, "dtcc")
    assert known(warehouse, "swap_trades", "distinct date") == [(APRIL,), (dt.date(2024, 4, 2),)]


def test_lending_keeps_results_and_no_fee_where_nothing_was_lent(replica, warehouse):
    assert fetch(warehouse, "lending", dt.date(2024, 3, 1)) is None
    fees = dict(known(warehouse, "securities_lending", "cusip, fee_pct"))
    assert [fees[note] for note in replica.data.notes] == [0.25, None, None]


def test_eris_is_asked_only_when_switched_on(replica, warehouse):
    assert fetch(warehouse, "eris") is None
    assert replica.requests == []
    warehouse.settings.feeds.eris = True
    assert fetch(warehouse, "eris") is None
    assert known(warehouse, "swap_rates", "count(*), any_value(source)") == [(len(replica.data.swaps), "eris")]


def test_fred_answers_our_agent_and_the_agent_is_a_setting(replica, warehouse):
    warehouse.settings.fred_series = ["DTB3"]
    assert fetch(warehouse, "fred") is None
    [agent] = replica.agents
    assert "tsydb/" in agent
    warehouse.settings.http.user_agent = "desk (+https://desk.invalid)"
    assert fetch(warehouse, "fred") is None
    assert replica.agents == {agent, "desk (+https://desk.invalid)"}


def test_a_publisher_that_stalls_costs_one_wait(replica, warehouse, monkeypatch):
    monkeypatch.setattr("dagster_project.feeds.publishers.client._PATIENCE_SECONDS", 0.45)
    warehouse.settings.http.timeout_seconds, warehouse.settings.http.user_agent = 0.6, "unknown"
    assert re.search(r"timed out.*http\.user_agent.*\(\+https://", fetch(warehouse, "fred"))
    assert len(replica.requests) == 1


def test_rates_before_march_2016_have_no_volume(replica, warehouse):
    old = {"effectiveDate": "2016-02-26", "type": "EFFR", "percentRate": 0.37, "intraDayLow": 0.3}
    replica.data.repo.append(old)
    assert fetch(warehouse, "repo", dt.date(2016, 2, 1), dt.date(2016, 2, 29)) is None
    assert known(warehouse, "repo_rates", "rate_pct, volume_usd") == [(0.37, None)]


def test_an_empty_csv_falls_back_to_the_page_which_must_be_of_that_day(replica, warehouse):
    replica.faults["priceDateDay"] = [lambda reply: Reply("")] * 5
    replica.faults["priceDate=2024-04-03"] = [lambda reply: Reply(replica.data.price_page(APRIL))]
    assert "the prices of 2024-04-01, not of 2024-04-03" in fetch(warehouse, "prices")
    assert [day.day for (day,) in known(warehouse, "prices", "distinct date")] == [1, 2, 4, 5]


def test_a_dtcc_that_refuses_everything_fails_and_no_day_is_written_off(replica, warehouse):
    replica.today, last_day = dt.date(2024, 9, 2), dt.date(2024, 4, 5)
    replica.faults["CFTC"] = [status(403)] * 10
    assert "all 5 past market days are missing" in fetch(warehouse, "dtcc", end=last_day)
    assert fetch(warehouse, "dtcc", end=last_day) is None
    assert len(known(warehouse, "swap_trades", "distinct date")) == 5


def test_dtccs_second_address_takes_over(replica, warehouse):
    replica.faults["/dtcc/"] = [status(403)] * 10
    assert fetch(warehouse, "dtcc") is None
    assert (len(replica.asked("/dtcc/")), len(known(warehouse, "swap_trades", "distinct date"))) == (1, 5)


@pytest.mark.parametrize("path", ["cftc/eod/", "files/{file}"])
def test_dtccs_setting_may_hold_the_whole_address_and_a_mirror_stands_alone(replica, warehouse, path):
    warehouse.settings.urls = Urls(dtcc=f"{replica.url}/dtcc_second/{path}")
    assert fetch(warehouse, "dtcc", dt.date(2024, 3, 29)) is None
    assert len(replica.requests) == 6
    assert replica.requests[0].endswith(path.removesuffix("{file}") + "CFTC_CUMULATIVE_RATES_2024_04_05.zip?")


@pytest.mark.parametrize(("archives", "count"), [(["1990-2024"], 2), (["1990-2023"], 4), ([], 38)])
def test_old_par_yields_come_in_one_file_or_else_by_year(replica, warehouse, archives, count):
    replica.today, replica.archives = dt.date(2025, 3, 3), archives
    assert fetch(warehouse, "par_yields") is None
    assert len(replica.requests) == count
    assert len(known(warehouse, "par_yields", "distinct date")) == len(replica.data.par_yields)
    fetch(warehouse, "par_yields")
    assert len(replica.requests) == count + 1


def test_feeds_of_one_publisher_share_its_pace(replica, warehouse):
    warehouse.settings.http.interval_seconds, started = 0.2, time.monotonic()
    both = [fetcher for fetcher in FETCHERS if fetcher.name in ("repo", "lending")]
    download(warehouse, [Wanted(fetcher, dt.date(2024, 2, 1)) for fetcher in both])
    assert time.monotonic() - started >= 0.2 * (len(replica.requests) - 1) >= 1
