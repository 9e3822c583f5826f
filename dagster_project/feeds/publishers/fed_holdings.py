"""The Federal Reserve's weekly holdings of Treasuries, from the New York Fed."""

import datetime as dt
import json
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from dagster_project.errors import DownloadError
from dagster_project.feeds.publishers.client import Client
from dagster_project.feeds.publishers.fetching import Period, Request, Window, weeks
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.layout import Layout
from dagster_project.feeds.reading.table import Rows, Table
from models import raw

_FIRST_REPORT = dt.date(2003, 7, 9)
_TREASURIES = ("bills", "notesbonds", "tips", "frns")
_TOTALS = {
    "bills": "soma_bills",
    "notesbonds": "soma_notes_bonds",
    "frn": "soma_frns",
    "tips": "soma_tips",
    "tipsinflationcompensation": "soma_tips_inflation",
}


def _cusip(cell: str) -> str:
    return cells.cusip(cell.strip("'"))


def _parse_holdings(table: Table) -> Iterator[Rows]:
    """The published share of the amount outstanding is left out, since its denominator can be stale."""
    kinds = list(map(cells.header_name, table.cells("securitytype")))
    is_treasury = [
        kind in _TREASURIES or "912" in cusip[:4]
        for kind, cusip in zip(kinds, table.cells("cusip"), strict=True)
    ]
    table.keep_only(np.array(is_treasury, dtype=bool), "which are not of Treasury securities")
    table.expect("inflationcompensation")
    par = table.numbers("parvalue", 0, 1e13)
    table.reject(np.isnan(par), "has no par value")
    columns = {
        "date": table.observation_dates("asofdate"),
        "cusip": table.parse("cusip", _cusip),
        "par_usd": par,
        "inflation_usd": table.numbers("inflationcompensation", -1e12, 1e13),
    }
    yield Rows(raw.fed_holdings, columns)


def _parse_totals(table: Table) -> Iterator[Rows]:
    dates = table.observation_dates("asofdate")
    for name, series in _TOTALS.items():
        values = table.numbers(name, -1e12, 1e14)
        yield Rows(raw.series, {"date": dates, "series": series, "value": values}, np.isfinite(values))


LAYOUTS = (
    Layout(
        "fed_holdings", ["asofdate", "cusip", "parvalue", "securitytype"], _parse_holdings, is_publishers=True
    ),
    Layout("fed_holdings", ["asofdate", *_TOTALS], _parse_totals, is_publishers=True),
)


def _report_days(client: Client) -> list[dt.date]:
    reply = client.get("new_york_fed", "soma/asofdates/list.json")
    try:
        return sorted(map(dt.date.fromisoformat, json.loads(reply)["soma"]["asOfDates"]))
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise DownloadError(f"the reply is not a list of report dates: {reply[:80]!r}") from error


def requests(window: Window) -> Iterator[Request]:
    """A week's report is usually as of Wednesday, but the publisher's list decides."""
    report_days = cache(_report_days)

    def download(week: Period, client: Client) -> list[bytes]:
        days = (day for day in report_days(client) if week.first_day <= day <= week.last_day)
        return [client.get("new_york_fed", f"soma/tsy/get/all/asof/{day}.json") for day in days]

    # The report before the window says what was held on its first days.
    for week in weeks(max(window.first_day - dt.timedelta(7), _FIRST_REPORT), window.last_day):
        name, out_by = f"week_of_{week.first_day}.json", week.last_day + dt.timedelta(2)
        yield Request(name, "fed_holdings", partial(download, week), week.last_day, out_by)
    yield Request(
        "summary.json",
        "fed_holdings",
        lambda client: [client.get("new_york_fed", "soma/summary.json")],
        None,
        every_days=7,
    )
