"""A period that is not out yet is no failure, whatever the publisher says to it."""

import datetime as dt

import pytest

from tests.support.fetching import APRIL, fetch, known, status
from tests.support.late_publishers import before_the_close
from tests.support.replica import DATE_FORM, Reply

FORMS = {
    "form": lambda reply: Reply(DATE_FORM),
    "notice": lambda reply: Reply("<html><table><tr><td>No results found.</td></tr></table></html>"),
    "words": lambda reply: Reply("No data"),
    "error": lambda reply: Reply('{"status": 404, "timestamp": "2024-04-08", "message": "No data"}'),
    "nothing": lambda reply: Reply(""),
    **{str(code): status(code) for code in (400, 403, 404, 500)},
}
# A morning, and the part of an address that asks for a period of which nothing can be out by then.
EARLY = {
    "prices": ("2024-04-08", "priceDate=2024-04-08"),
    "dtcc": ("2024-04-08", "2024_04_08"),
    "eris": ("2024-04-08", "20240408"),
    "auctions": ("2024-04-15", "2024-05-01"),
    "repo": ("2024-04-01", "startDate=2024-04-01"),
    "lending": ("2024-04-01", "startDate=2024-04-01"),
    "debt": ("2024-04-08", "gte:2024-04-01"),
    "par_yields": ("2025-01-02", "field_tdr_date_value=2025"),
    "real_par_yields": ("2025-01-02", "field_tdr_date_value=2025"),
    "buybacks": ("2025-01-02", "gte:2025-01-01"),
    "tips": ("2024-12-26", "index_date:gte:2025"),
    "fed_holdings": ("2024-04-03", "asof/2024-04-03"),
}


@pytest.mark.slow
@pytest.mark.parametrize("feed", EARLY)
def test_not_yet_is_no_failure_and_leaves_no_refused_file(replica, warehouse, feed):
    (today, address), settings = EARLY[feed], warehouse.settings
    replica.today, settings.feeds.eris, settings.http.attempts = (
        dt.date.fromisoformat(today),
        True,
        1,
    )
    for form, fault in FORMS.items():
        replica.faults[address], asked = [fault] * 9, len(replica.asked(address))
        assert (form, fetch(warehouse, feed, min(dt.date(2024, 3, 28), replica.today))) == (form, None)
        assert len(replica.asked(address)) > asked
    assert warehouse.refusals() == {}


def test_todays_prices_are_taken_once_they_appear(replica, warehouse):
    replica.today = day = dt.date(2024, 4, 5)
    held_back = replica.data.prices.pop(str(day))
    assert fetch(warehouse, "prices", day) is None
    replica.data.prices[str(day)] = held_back
    assert fetch(warehouse, "prices", day) is None
    assert known(warehouse, "prices", "distinct date") == [(day,)]


def test_the_date_form_for_a_past_market_day_is_a_failure(replica, warehouse):
    replica.faults["priceDate=2024-04-05"] = [FORMS["form"]]
    assert "securityprice_2024-04-05.csv: FedInvest showed its date form" in fetch(warehouse, "prices")


def test_a_publisher_that_gives_no_answer_at_all_is_a_failure_even_today(replica, warehouse):
    replica.today, replica.faults["fedinvest"] = dt.date(2024, 4, 8), [status(503)] * 9
    assert "503" in fetch(warehouse, "prices", replica.today)


def test_yesterdays_prices_shown_for_today_are_not_taken_as_todays(replica, warehouse):
    replica.today, yesterday = dt.date(2024, 4, 5), dt.date(2024, 4, 4)
    replica.faults["priceDate=2024-04-05"] = [lambda reply: Reply(replica.data.price_page(yesterday))]
    assert fetch(warehouse, "prices", replica.today) is None
    assert known(warehouse, "prices") == []


def test_the_pages_heading_may_put_the_year_first(replica, warehouse):
    replica.serves_csv, day = False, dt.date(2024, 4, 5)
    replica.faults["priceDate=2024-04-05"] = [lambda reply: Reply(replica.data.price_page(day, "2024 Apr 5"))]
    assert fetch(warehouse, "prices", day) is None
    assert known(warehouse, "prices", "distinct date") == [(day,)]


def test_a_period_that_has_given_rows_is_out(replica, warehouse):
    replica.today = dt.date(2024, 4, 3)
    assert fetch(warehouse, "repo") is None
    replica.faults["rates/all"] = [FORMS["notice"]]
    assert "refused" in fetch(warehouse, "repo")


def test_a_past_period_without_rows_gets_a_warning(replica, warehouse):
    del replica.data.prices["2024-04-02"]
    replica.faults["rates/all"] = [lambda reply: Reply('{"refRates": []}')]
    assert (fetch(warehouse, "prices"), fetch(warehouse, "repo")) == (None, None)
    assert warehouse.warnings == [
        "feed prices: the publisher has nothing in securityprice_2024-04-02.csv, which should be out",
        "feed repo: the publisher has nothing in 2024-04.json, which should be out",
    ]


def test_a_provisional_day_is_asked_for_however_late_its_close_is(replica, warehouse):
    replica.today, closes = dt.date(2024, 6, 3), replica.data.prices["2024-04-01"]
    for prices in (before_the_close(closes), closes, ""):
        replica.data.prices["2024-04-01"] = prices
        fetch(warehouse, "prices", APRIL, APRIL)
    assert known(warehouse, "prices", "distinct is_provisional") == [(False,)]
    assert len(replica.asked("priceDate=")) == 2
