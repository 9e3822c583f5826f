"""tsydb run from an empty home, and what a desk sees when a feed fails."""

import datetime as dt
from unittest import mock

import pandas as pd
import pytest

from dagster_project.cli.display import progress_display
from dagster_project.outputs import health
from dagster_project.store.connections import open_published
from dagster_project.store.home import Home
from tests.support.replica import Reply


@pytest.mark.slow
def test_one_failed_feed_holds_back_no_other_and_free_sources_give_the_analytics(
    empty, small, replica, monkeypatch
):
    monkeypatch.setenv("TSYDB_WEBHOOK_URL", f"{replica.url}/webhook/secret")
    replica.faults["fedinvest"] = [lambda reply: Reply(status=503)] * 12
    outcome = empty.run("run", "--start", "2024-03-18", expect=1)
    assert "feed prices failed" in outcome.err
    assert "Downloading dtcc" in outcome.err
    assert "tsydb doctor" in outcome.err
    assert "tsydb sql curves" in outcome.out
    assert len({address.split("/")[1] for address in replica.requests[:20]}) >= 5  # side by side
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
    assert empty.rows("select cusip, specialness_bp, source from repo_specialness where is_borrowed") == [
        (replica.data.notes[0], 20, "lending_fee")
    ]
    assert empty.rows("select distinct source, trade_count, dispersion_bp from swap_rates") == [
        ("dtcc", 3, 0.4)
    ]
    assert {"dtb3", "sveny10"} <= {name for (name,) in empty.rows("select distinct series from series")}


@pytest.mark.parametrize(
    ("today", "state"), [("2024-04-06", "fresh"), ("2024-04-08", "fresh"), ("2024-04-09", "stale")]
)
def test_freshness_knows_weekends(small, today, state):
    prices = next(source for source in health.SOURCES if source.name == "prices")
    with open_published(Home(small.home)) as connection:
        assert health.freshness(connection, prices, dt.date.fromisoformat(today)).state == state
        before_good_friday = prices._replace(days="select date '2024-03-28'")
        assert health.freshness(connection, before_good_friday, dt.date(2024, 4, 1)).state == "fresh"


@pytest.mark.slow
def test_the_offline_setting_runs_a_simulated_home(loaded, monkeypatch):
    Home(loaded.home).note(simulated=True)
    assert "never mixes" in loaded.run("run", expect=1).err
    monkeypatch.setenv("TSYDB_OFFLINE", "true")
    assert "SIMULATED" in loaded.run("run").out


def test_a_log_tells_the_time_left_and_does_not_count_a_pause(capsys, monkeypatch):
    moments = {1: 0, 2: 600, 3: 610, 4: 620, 5: 630}
    with progress_display() as progress:
        for done, moment in moments.items():
            monkeypatch.setattr("dagster_project.cli.display.time", mock.Mock(monotonic=lambda at=moment: at))
            progress("Downloading", done, 34)
    assert capsys.readouterr().err.splitlines() == [
        "Downloading (34)",
        "Downloading: 5 of 34, about 5 min left",
    ]
