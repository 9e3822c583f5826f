"""The daily run over a year's end, with two holidays, an outage and a month whose CPI never comes."""

import datetime as dt

import pandas as pd
import pytest
from pytest import approx

from dagster_project.settings import Urls
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market
from tests.support.late_publishers import Mornings, market_day
from tests.support.replica import Reply
from tests.support.warehouses import assert_same_as_rebuilt

OUTAGE, LAST = dt.date(2024, 12, 19), dt.date(2025, 1, 15)


@pytest.fixture
def publishers(monkeypatch):
    with Mornings(Market(Planted(dt.date(2024, 12, 11), LAST, strips_days=0)), "2024-11-01") as server:
        for site in Urls.model_fields:
            monkeypatch.setenv(f"TSYDB_URLS__{site}", f"{server.url}/{site}")
        for name, value in {"HTTP__INTERVAL_SECONDS": 0, "HTTP__ATTEMPTS": 1, "FEEDS__ERIS": True}.items():
            monkeypatch.setenv(f"TSYDB_{name}", str(value))
        monkeypatch.setenv("TSYDB_FRED_SERIES", '["DTB3", "CPIAUCNS"]')
        monkeypatch.setattr("dagster_project.clock.today", lambda: server.today)
        yield server


@pytest.mark.slow
def test_no_morning_fails_without_cause_and_the_result_equals_a_rebuild(empty, publishers):
    stale = set()
    for today in pd.bdate_range("2024-12-16", LAST).date:  # as cron would, on the holidays too
        publishers.dawn(today)
        if today == OUTAGE:
            publishers.faults["/"] = [lambda reply: Reply(status=503)] * 999
            assert empty.run("run", expect=1).err.count("answered 503") >= 14
            publishers.faults.clear()
            continue
        told = empty.run("run", *([] if empty.file.exists() else ["--start", "2024-12-11"])).err
        # This market has no buybacks in 2024, which the real one would be wrong to say.
        warned = {line.split()[2] for line in told.splitlines() if line.startswith("Warning: feed")}
        assert warned <= {"buybacks:"}
        provisional = empty.rows("select distinct date::text from prices where is_provisional")
        assert provisional == [(market_day(today, -1),)]
        stale |= {line.split()[0] for line in empty.run("status").out.splitlines() if " stale by " in line}

    assert stale == {"cpi"}
    closes = publishers.whole.market.prices.query("date < '2025-01-14'").sort_values(["date", "cusip"])
    found = empty.frame("from prices where not is_provisional order by date, cusip")
    assert found.clean_price.tolist() == approx(closes.price.tolist(), abs=1e-6)
    for table in ("richness", "breakevens", "convenience_yields"):
        assert empty.value(f"select count(distinct date) from {table}") == closes.date.nunique() + 1
    assert (
        empty.value("select reference_cpi from reference_cpi where date = '2025-02-01'") == publishers.stand_in
    )
    assert empty.value("select count(*) - count(index_ratio) from tips_analytics") == 0
    assert empty.rows("from meta.loads where status = 'refused'") == []
    assert_same_as_rebuilt(empty)
