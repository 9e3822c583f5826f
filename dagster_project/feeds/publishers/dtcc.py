"""DTCC's public reports of interest rate swaps."""

import datetime as dt
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from dagster_project.errors import DownloadError
from dagster_project.feeds.publishers.client import Client
from dagster_project.feeds.publishers.fetching import Request, Window
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.layout import Layout
from dagster_project.feeds.reading.table import Column, Rows, Table
from dagster_project.settings import Urls
from models import raw
from pricing import BOND_MARKET, SOFR, add_months

_ID = "disseminationidentifier"
_ACTIONS = {"NEWT": "trade", "CORR": "correction", "EROR": "cancellation"}
_UNDERLIERS = ["USD-SOFR-COMPOUND", "USD-SOFR-OIS COMPOUND"]
_STANDARD_MONTHS = [
    *range(1, 13),
    15,
    18,
    21,
    *(12 * years for years in (*range(2, 11), 12, 15, 20, 25, 30, 40, 50)),
]
_CLOSING_HOURS = (14, 15, 16)
_KEPT_DAYS = 730


def _codes(table: Table, name: str) -> Column:
    return np.array([cell.strip().upper() for cell in table.cells(name)], dtype=object)


def _identifier(cell: str) -> str:
    if not cell.isdigit():
        raise ValueError("is not an identifier; a spreadsheet may have rounded it")
    return cell


def _times(table: Table, name: str) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(
        pd.to_datetime(list(table.cells(name)), utc=True, errors="coerce", format="ISO8601")
    )


def _days(times: pd.DatetimeIndex) -> Column:
    return times.tz_localize(None).to_numpy().astype("datetime64[D]")


def _standard_tenors(start: Column, end: Column) -> Column:
    """An expiry may be given as it falls, or moved to a business day."""
    tenors = np.full(len(start), None, dtype=object)
    ends = [(f"{weeks}W", start + 7 * weeks) for weeks in (1, 2, 3)]
    for keep_month_end in (True, False):
        ends += [
            (cells.tenor(f"{n}M"), add_months(start, n, keep_month_end=keep_month_end))
            for n in _STANDARD_MONTHS
        ]
    for tenor, due in ends:
        tenors[(end == due) | (end == SOFR.modified_following(due))] = tenor
    return tenors


def _is_plain(table: Table) -> Column:
    return (
        np.isin(_codes(table, "upiunderliername"), _UNDERLIERS)
        & (_codes(table, "upifisn") == "NA/SWAP OIS USD")
        & np.isin(_codes(table, "otherpaymentamount"), ["", "0"])
        & ~np.isin(_codes(table, "nonstandardizedtermindicator"), ["TRUE", "Y"])
        & ~np.isin(_codes(table, "packageindicator"), ["TRUE", "Y"])
        & (_codes(table, "cleared") != "N")
    )


def _parse(table: Table) -> Iterator[Rows]:
    action = _codes(table, "actiontype")
    is_trade = (
        (action == "NEWT")
        & (_codes(table, "eventtype") == "TRAD")
        & (_codes(table, "upifisn") == "NA/SWAP OIS USD")
    )
    table.keep_only(
        is_trade | (action == "CORR") | (action == "EROR"), "which are not trades in the swaps that we hold"
    )
    if not len(table):
        return
    executed, reported = _times(table, "executiontimestamp"), _times(table, "eventtimestamp")
    in_new_york = executed.tz_convert("America/New_York")
    start = table.dates("effectivedate")
    # Asia trades for the next day while New York's evening lasts.
    trade_date = SOFR.add_days(start, -2)
    is_spot = (trade_date == _days(in_new_york)) | (trade_date == _days(executed))
    first_leg, second_leg = (table.numbers(f"fixedrateleg{leg}", -999, 999) for leg in (1, 2))
    rate = (100 * np.where(np.isnan(first_leg), second_leg, first_leg)).round(10)
    is_par = is_spot & _is_plain(table) & (np.abs(rate) < 25)
    known_date = np.where(executed.isna(), _days(reported), _days(in_new_york))
    table.reject(np.isnat(known_date), "has no execution or event timestamp")
    columns = {
        "reported_date": np.where(reported.isna(), known_date, _days(reported)),
        "report_id": table.parse(_ID, _identifier),
        "original_id": table.parse(f"original{_ID}", _identifier),
        "action": np.array([_ACTIONS.get(code) for code in _codes(table, "actiontype")], dtype=object),
        "reported_at": reported.strftime("%Y-%m-%dT%H:%M:%S").to_numpy(dtype=object),
        "date": np.where(is_spot, trade_date, known_date),
        "tenor": np.where(is_par, _standard_tenors(start, table.dates("expirationdate")), np.array(None)),
        "rate_pct": np.where(is_par, rate, np.nan),
        "is_near_close": np.isin(in_new_york.hour, _CLOSING_HOURS) & (trade_date == _days(in_new_york)),
        "executed_hours": (in_new_york.tz_localize(None).to_numpy() - trade_date) / np.timedelta64(1, "h"),
    }
    yield Rows(raw.swap_trades, columns)


# Without any one of these, trades that are not at par would be taken.
_NEEDS = (
    f"{_ID} original{_ID} actiontype eventtype cleared executiontimestamp effectivedate expirationdate "
    "upifisn upiunderliername fixedrateleg1 fixedrateleg2 "
    "otherpaymentamount packageindicator nonstandardizedtermindicator"
)
LAYOUT = Layout("swaps", _NEEDS.split(), _parse, is_publishers=True)


def _folders(urls: Urls) -> dict[str, str]:
    """By site. A setting may name the files' own folder, and a mirror is never left for a public address."""
    folders = {"dtcc": "" if "cftc" in (urls.dtcc.path or "").split("/") else "report/cumulative/cftc/"}
    if urls.dtcc == Urls().dtcc or "dtcc_second" in urls.model_fields_set:
        folders["dtcc_second"] = ""
    return folders


def _download(folders: dict[str, str], name: str, client: Client) -> list[bytes]:
    """A block looks like a missing file, so every address is tried."""
    failures = []
    for site, folder in list(folders.items()):
        try:
            content = client.get(site, folder + name, absent=(403, 404))
        except DownloadError as error:
            failures.append(error)
            continue
        if content.lstrip().startswith(b"<"):
            failures.append(DownloadError(f"the reply is a web page: {content[:80]!r}"))
        elif content:
            for other in [other for other in folders if other != site]:
                folders[other] = folders.pop(other)  # the next request starts with the one that works
            return [content]
    if failures:
        raise failures[0]
    return []


def requests(window: Window) -> Iterator[Request]:
    """Every weekday, holidays too, since any may hold a correction."""
    first_day = max(window.first_day, window.today - dt.timedelta(_KEPT_DAYS))
    folders = _folders(window.settings.urls)
    for day in pd.bdate_range(first_day, window.last_day).date[::-1]:
        name = f"CFTC_CUMULATIVE_RATES_{day:%Y_%m_%d}.zip"
        download = partial(_download, folders, name)
        out_by = (
            day + dt.timedelta(2) if BOND_MARKET.is_open(day)[0] else dt.date.max
        )  # a holiday may have none
        yield Request(name, "swaps", download, day, out_by, is_expected=window.is_past_market_day(day))
