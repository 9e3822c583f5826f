"""Time series from FRED: a column of dates, and one for each series under its id."""

import datetime as dt
import re
from collections.abc import Iterator
from functools import partial

import httpx
import numpy as np

from dagster_project.errors import DownloadError
from dagster_project.feeds.publishers.client import Client
from dagster_project.feeds.publishers.fetching import Request, Window
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.contracts import is_surely_futures
from dagster_project.feeds.reading.instruments import identify
from dagster_project.feeds.reading.layout import DATE, Layout
from dagster_project.feeds.reading.table import Rows, Table
from dagster_project.feeds.reading.wide import QUOTE
from models import raw

_NOT_IDS = {
    *QUOTE.split(),
    "rate",
    "spread",
    "price",
    "cusip",
    "tenor",
    "series",
    "open",
    "high",
    "low",
    "bid",
    "ask",
}
_CURE = (
    "FRED stalls on a program that it does not know. Set http.user_agent to one with your contact address, "
    'such as "tsydb (+https://your.site)"'
)
_RECENT = dt.timedelta(120)
_FIRST_DAY, _FIRST_FED_FUNDS = dt.date(1990, 1, 1), dt.date(1954, 7, 1)


def _series(table: Table) -> dict[str, str]:
    """Header name -> series."""
    named = zip(table.names, table.header, strict=True)
    told = {cells.header_name(ours): ours for ours in table.context.options.columns}
    listed = {
        name: cells.code(told.get(name, cells.clean(heading)))
        for name, heading in named
        if name and name not in DATE.split()
    }
    # A column of remarks is no series.
    return {name: series for name, series in listed.items() if not _is_text(table.cells(name))}


def _is_text(column: tuple[str, ...]) -> bool:
    filled = [cell for cell in column[:200] if not cells.is_missing(cell)]
    return bool(filled) and not any(re.match(r"\W*\d", cell) for cell in filled)


def _is_freds(table: Table) -> bool:
    if table.context.options.feed == "series":
        return bool(_series(table))
    headings = [
        cells.clean(heading)
        for name, heading in zip(table.names, table.header, strict=True)
        if name and name not in DATE.split()
    ]
    are_ids = all(
        re.fullmatch(r"[A-Za-z]\w+", heading)
        and not (cells.ticker_index(heading) or is_surely_futures(heading))
        for heading in headings
    )
    if not are_ids or not _NOT_IDS.isdisjoint(table.names) or table.context.clues.feed:
        return False
    ids = [table.label(name) for name in _series(table)]
    are_freds = all(
        name.isupper() and not (identify(name).tenor and identify(name).may_be_ours) for name in ids
    )
    return bool(ids) and (
        table.has("observationdate") or (are_freds and (len(ids) == 1 or table.label(DATE) == "DATE"))
    )


def _parse(table: Table) -> Iterator[Rows]:
    dates = table.dates(DATE, may_be_monthly=True)
    for name, series in _series(table).items():
        values = table.numbers(name, -1e18, 1e18)
        yield Rows(raw.series, {"date": dates, "series": series, "value": values}, np.isfinite(values))


LAYOUT = Layout("series", [DATE], _parse, _is_freds, is_publishers=True)


def _download(series: str, start: dt.date, client: Client) -> list[bytes]:
    try:
        return [client.get("fred", "graph/fredgraph.csv", {"id": series, "cosd": start})]
    except DownloadError as error:
        if isinstance(error.__cause__, httpx.ReadTimeout | httpx.ReadError | httpx.RemoteProtocolError):
            raise DownloadError(f"{error}. {_CURE}") from error.__cause__
        raise


def requests(window: Window) -> Iterator[Request]:
    """Each series' last months every day, and its history each quarter, since old values are revised too."""
    for series in window.settings.fred_series:
        name, start = series, _FIRST_DAY
        if series.upper() == "FEDFUNDS":
            # Term premia need all of it. Under its own name, a shorter download does not pass for it.
            name, start = f"{series}_whole", _FIRST_FED_FUNDS
        yield Request(f"{name}.csv", "series", partial(_download, series, start), None, every_days=90)
        yield Request(
            f"{series}_recent.csv", "series", partial(_download, series, window.today - _RECENT), None
        )
