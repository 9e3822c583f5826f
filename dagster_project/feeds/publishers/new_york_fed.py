"""The New York Fed's reference rates and securities lending."""

import datetime as dt
from collections.abc import Iterator
from functools import partial

import numpy as np

from dagster_project.feeds.publishers.client import Client
from dagster_project.feeds.publishers.fetching import Period, Request, Window, market_day_after, months
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.layout import DATE, Layout
from dagster_project.feeds.reading.table import Rows, Table
from dagster_project.feeds.reading.units import rates_pct
from dagster_project.read_options import Feed
from models import raw

_DATE = f"effectivedate {DATE}"
_TYPE = "ratetype type"
_RATE = "percentrate ratepct"
_VOLUME, _REVISED = "volumeinbillions volumebillions", "revisionindicator revisionindicatoryn"
_FIRST_VOLUME = np.datetime64("2016-03-01")


def _rate_type(cell: str) -> str:
    if cell.lower() not in ("sofr", "tgcr", "bgcr", "effr", "obfr", "sofrai"):
        raise ValueError("is not SOFR, TGCR, BGCR, EFFR or OBFR")
    return cell.lower()


def _parse_rates(table: Table) -> Iterator[Rows]:
    dates = table.observation_dates(_DATE)
    table.may_lack(_VOLUME, _REVISED)
    if (dates >= _FIRST_VOLUME).any():
        table.expect(_VOLUME)
    [rates] = rates_pct(table, [_RATE], dates)
    revised = [cell.strip().lower() in ("r", "y", "yes") for cell in table.cells(_REVISED)]
    columns = {
        "date": dates,
        "rate_type": table.parse(_TYPE, _rate_type),
        "rate_pct": rates,
        "volume_usd": 1e9 * table.numbers(_VOLUME, 0, 1e6),
        "precedence": np.array(revised, dtype=np.int64),
    }
    yield Rows(raw.repo_rates, columns, np.isfinite(rates))


RATES = Layout("repo", [_DATE, _TYPE, _RATE], _parse_rates, is_publishers=True)


def _parse_lending(table: Table) -> Iterator[Rows]:
    status, kind = table.cells("auctionstatus"), table.cells("operationtype")
    table.may_lack("details")  # only an operation without any has it as a column
    is_result = [
        a.strip().lower() == "results" and "extension" not in b.lower()
        for a, b in zip(status, kind, strict=True)
    ]
    has_details = np.array(table.cells("details")) != "[]"
    table.keep_only(np.array(is_result) & has_details, "which are not the results of an auction")
    if not len(table):
        return
    table.expect("cusip", "paramtaccepted", "weightedaveragerate")
    accepted, fee = table.numbers("paramtaccepted", 0, 1e13), table.numbers("weightedaveragerate", 0, 25)
    columns = {
        "date": table.observation_dates("operationdate"),
        "cusip": table.parse("cusip", cells.cusip),
        "submitted_usd": table.numbers("paramtsubmitted", 0, 1e13),
        "accepted_usd": accepted,
        "fee_pct": np.where((accepted > 0) & (fee > 0), fee, np.nan),
        "holdings_usd": table.numbers("somaholdings", 0, 1e13),
        "available_usd": table.numbers("actualavailtoborrow", -1e13, 1e13),
    }
    yield Rows(raw.securities_lending, columns)


LENDING = Layout(
    "lending", ["operationdate", "auctionstatus", "cusip details"], _parse_lending, is_publishers=True
)


def _download(path: str, month: Period, client: Client) -> list[bytes]:
    return [client.get("new_york_fed", path, {"startDate": month.first_day, "endDate": month.last_day})]


def _monthly(feed: Feed, path: str, since: dt.date, window: Window) -> Iterator[Request]:
    for month in months(max(window.first_day, since), window.last_day):
        out_by = market_day_after(month.first_day, 3)
        yield Request(f"{month.label}.json", feed, partial(_download, path, month), month.last_day, out_by)


rate_requests = partial(_monthly, "repo", "rates/all/search.json", dt.date(2000, 7, 1))
lending_requests = partial(
    _monthly, "lending", "seclending/all/results/details/search.json", dt.date(1999, 4, 29)
)
