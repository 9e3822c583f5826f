"""tsydb run from an empty home, and what a desk sees when a feed fails."""

import datetime as dt
import os
import threading
import time

import pandas as pd
import pytest

from dagster_project import health
from dagster_project.store.connections import open_published
from dagster_project.store.home import Home
from dagster_project.store.intake import UserFile
from tests.support.publishers import trade, zipped_trades
from tests.support.replica import Reply


def test_one_failed_feed_holds_back_no_other_and_free_sources_give_the_analytics(
    empty, small, replica, monkeypatch
):
    monkeypatch.setenv("TSYDB_WEBHOOK_URL", f"{replica.url}/webhook/secret")
    replica.faults["fedinvest"] = [lambda reply: Reply(status=503)] * 12
    outcome = empty.run("run", "--start", "2024-03-18", expect=1)
    assert "feed prices failed" in outcome.err
    assert "Downloading dtcc" in outcome.err
    assert empty.value("select count(*) from par_yields") == small.value("select count(*) from par_yields")
    status = empty.run("status").out
    assert "answered 503" in status
    assert "no bond_analytics, richness" in status
    [message] = replica.posted
    assert "feed prices failed" in message["text"]

    empty.run("run")
    assert len(replica.posted) == 1
    assert "503" not in empty.run("status").out
    for columns, table in [
        ("date, cusip, richness_bp", "richness"),
        ("date, tenor_years, convenience_yield_bp", "convenience_yields"),
        ("auction_date, excess_spread_bp", "frn_auction_spreads"),
    ]:
        query = f"select {columns} from {table} order by all"
        pd.testing.assert_frame_equal(empty.frame(query), small.frame(query), atol=1e-6)
    assert empty.rows("select cusip, specialness_bp, source from repo_specialness") == [
        (replica.data.notes[0], 20, "lending_fee")
    ]
    assert empty.rows("select distinct source, trade_count, dispersion_bp from swap_rates") == [
        ("dtcc", 3, 0.4)
    ]
    assert {"dtb3", "sveny10"} <= {name for (name,) in empty.rows("select distinct series from series")}


def test_dtcc_trades_reduce_to_a_par_rate(empty, write):
    day = "2024-04-02"

    def amendment(number, original, action, rate, reported):
        identifier = f"{5_000_000_000 + original}000000201"
        return trade(
            number,
            day,
            "5Y",
            rate,
            action_type=action,
            event_type="",
            original_dissemination_identifier=identifier,
            event_timestamp=reported,
        )

    not_at_par = [
        {"cleared": "N"},
        {"package_indicator": "TRUE"},
        {"non_standardized_term_indicator": "TRUE"},
        {"other_payment_amount": "12000.5"},
        {"event_type": "NOVA"},
        {"action_type": "MODI"},
        {"effective_date": "2024-06-19", "expiration_date": "2029-06-19"},
        {"expiration_date": "2029-04-20"},
        {"upi_underlier_name": "USD-Federal Funds-OIS Compound"},
        {"upi_fisn": "NA/Swap OIS EUR"},
    ]
    reports = [
        *(trade(number, day, "5Y", rate) for number, rate in enumerate([4.00, 4.01, 9.0, 9.5])),
        trade(4, day, "5Y", 0, fixed_rate_leg_1="", fixed_rate_leg_2="0.0402"),
        trade(5, day, "5Y", 3.0, time="13:00:00"),
        *(trade(10 + number, day, "5Y", 8.0, **changes) for number, changes in enumerate(not_at_par)),
        *(trade(30 + number, day, "2Y", rate, time="13:00:00") for number, rate in enumerate([4.4, 4.5, 4.9])),
        *(trade(40 + number, day, "10Y", 4.0) for number in range(2)),
        *(trade(50 + number, day, "1Y", 5.0) for number in range(3)),
    ]
    next_day = [
        amendment(60, 2, "CORR", 7.0, "2024-04-03T10:00:00Z"),
        amendment(61, 60, "CORR", 4.03, "2024-04-03T11:00:00Z"),
        amendment(62, 3, "EROR", 9.5, "2024-04-03T10:00:00Z"),
    ]
    own = write("own.csv", f"date,rate_index,tenor,rate_pct\n{day},sofr,12M,4.9\n")
    empty.run("load", own, write("z1.zip", zipped_trades(reports)), write("z2.zip", zipped_trades(next_day)))
    assert empty.rows("select tenor, rate_pct, source, trade_count from swap_rates order by tenor_years") == [
        ("1Y", 4.9, "user", None),
        ("2Y", 4.5, "dtcc", 3),
        ("5Y", 4.015, "dtcc", 4),
    ]


def test_a_late_cancellation_counts_whichever_file_comes_first(empty, write):
    reports = [trade(number, "2024-04-02", "5Y", rate) for number, rate in enumerate([4.0, 4.1, 4.2, 9.0])]
    cancellation = dict.fromkeys(reports[0], "") | {
        "Dissemination Identifier": "77",
        "Original Dissemination Identifier": reports[3]["Dissemination Identifier"],
        "Action type": "EROR",
        "Event timestamp": "2025-02-03T10:00:00Z",
    }
    trades, late = write("april.zip", zipped_trades(reports)), write("late.zip", zipped_trades([cancellation]))
    for command, file, rates in (
        ("load", late, []),
        ("load", trades, [(4.1, 3)]),
        ("withdraw", late, [(4.15, 4)]),
        ("load", late, [(4.1, 3)]),
    ):
        empty.run(command, file)
        assert empty.rows("select rate_pct, trade_count from swap_rates") == rates


def test_the_inbox_takes_folder_options_and_waits_for_a_growing_file(empty, write):
    write(
        "home/tsydb.toml",
        '[inbox."desk/london"]\nfeed = "cds"\ndate_order = "dmy"\ncolumns = {spread_bp = "Level"}\n',
    )
    write("home/inbox/desk/london/today.csv", "date;tenor;Level\n01/02/2024;5Y;41,5\n")
    write("home/inbox/junk.txt", "nothing")
    growing, stop = write("home/inbox/growing.csv", "date,series,value\n"), threading.Event()

    def grow():
        while not stop.wait(0.2):
            with growing.open("a") as file:
                file.write("2024-01-02,move,1\n")

    writer = threading.Thread(target=grow)
    writer.start()
    try:
        outcome = empty.run("run", "--offline", expect=1)
    finally:
        stop.set()
        writer.join()
    assert "junk.txt was refused" in outcome.err
    assert "growing.csv for the next run" in outcome.err
    assert empty.rows("select date, spread_bp from cds_spreads") == [(dt.date(2024, 2, 1), 41.5)]
    assert empty.rows("from series") == []

    os.utime(growing, (time.time() - 60,) * 2)
    empty.run("run", "--offline")
    assert empty.value("select count(*) from series") == 1
    assert "junk.txt" in empty.run("status").out


@pytest.mark.parametrize(
    ("today", "state"), [("2024-04-06", "fresh"), ("2024-04-08", "fresh"), ("2024-04-09", "stale")]
)
def test_freshness_knows_weekends(small, today, state):
    prices = next(source for source in health.SOURCES if source.name == "prices")
    with open_published(Home(small.home)) as connection:
        assert health.freshness(connection, prices, dt.date.fromisoformat(today)).state == state
        before_good_friday = prices._replace(days="select date '2024-03-28'")
        assert health.freshness(connection, before_good_friday, dt.date(2024, 4, 1)).state == "fresh"


def test_the_offline_setting_runs_a_simulated_home(loaded, monkeypatch):
    Home(loaded.home).note(simulated=True)
    assert "never mixes" in loaded.run("run", expect=1).err
    monkeypatch.setenv("TSYDB_OFFLINE", "true")
    assert "SIMULATED" in loaded.run("run").out


@pytest.fixture
def opened(monkeypatch):
    """The names of the users' files that are read, in an inbox whose clock is fine enough to trust at once."""
    names, read = [], UserFile.read
    monkeypatch.setattr(UserFile, "read", lambda file: names.append(file.name) or read(file))
    monkeypatch.setattr("dagster_project.store.inbox._COARSEST_CLOCK_SECONDS", 0)
    monkeypatch.setenv("TSYDB_INBOX_SETTLE_SECONDS", "0")
    return names


def test_an_inbox_file_is_opened_again_only_if_it_or_its_options_changed(empty, write, opened):
    file = write("home/inbox/cds.csv", "date,tenor,spread_bp\n01/02/2024,5Y,40\n")

    def run(order):
        write("home/tsydb.toml", f'[inbox."."]\ndate_order = "{order}"\n')
        opened.clear()
        empty.run("run", "--offline")
        return opened, empty.rows("select date::varchar, spread_bp from cds_spreads")

    assert run("mdy") == (["cds.csv"], [("2024-01-02", 40)])
    assert run("mdy") == ([], [("2024-01-02", 40)])
    before = file.stat()
    file.write_text(file.read_text().replace("40", "50"))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))  # as a copy that keeps times would
    assert run("mdy") == (["cds.csv"], [("2024-01-02", 50)])
    assert ("2024-02-01", 50) in run("dmy")[1]


def test_an_inbox_file_is_not_trusted_by_a_stamp_that_another_write_could_share(
    empty, write, opened, monkeypatch
):
    monkeypatch.setattr("dagster_project.store.inbox._COARSEST_CLOCK_SECONDS", 3600)
    write("home/inbox/cds.csv", "date,tenor,spread_bp\n2024-01-02,5Y,40\n")
    for _ in range(2):
        empty.run("run", "--offline")
    assert opened == ["cds.csv"] * 2
