"""Eris's fitted SOFR swap curve."""

import datetime as dt
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from dagster_project.feeds.publishers.client import Client
from dagster_project.feeds.publishers.fetching import Request, Window, market_days
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.layout import Layout
from dagster_project.feeds.reading.table import Column, Rows, Table
from dagster_project.feeds.reading.units import rates_pct
from models import raw

_SYMBOL = re.compile(r"sofr\d+[wmy]")
_PRECEDENCE = 1  # under a user's own quotes
_DAILY_FILES = dt.timedelta(14)


def _rows(dates: Column, tenor: Column | str, rates: Column) -> Rows:
    columns = {"date": dates, "rate_index": "sofr", "tenor": tenor, "rate_pct": rates}
    return Rows(raw.swap_rates, {**columns, "source": "eris", "precedence": _PRECEDENCE}, np.isfinite(rates))


def _parse_history(table: Table) -> Iterator[Rows]:
    dates, symbols = table.observation_dates("evaluationdate"), list(filter(_SYMBOL.fullmatch, table.names))
    for symbol, rates in zip(symbols, rates_pct(table, symbols, dates), strict=True):
        yield _rows(dates, cells.tenor(symbol), rates)
    if not table.context.is_download:
        table.note_unread()


def _parse_day(table: Table) -> Iterator[Rows]:
    is_swap = [bool(_SYMBOL.fullmatch(cells.header_name(cell))) for cell in table.cells("symbol")]
    table.keep_only(np.array(is_swap), "which are not SOFR swaps")
    dates = table.observation_dates("evaluationdate")
    yield _rows(dates, table.parse("symbol", cells.tenor), *rates_pct(table, ["faircouponpct"], dates))


LAYOUTS = (
    Layout("swaps", ["evaluationdate", "sofr10y sofr5y"], _parse_history, is_publishers=True),
    Layout("swaps", ["evaluationdate", "symbol", "faircouponpct"], _parse_day, is_publishers=True),
)


def _download(name: str, absent: tuple[int, ...], client: Client) -> list[bytes]:
    return [client.get("eris", name, absent=absent)]


def requests(window: Window) -> Iterator[Request]:
    history = "Eris_Historical_ParCouponCurve_SOFR.csv"
    yield Request(history, "swaps", partial(_download, history, ()), None, every_days=7)
    for day in market_days(max(window.first_day, window.today - _DAILY_FILES), window.last_day):
        name = f"Eris_{day:%Y%m%d}_EOD_ParCouponCurve_SOFR.csv"
        yield Request(name, "swaps", partial(_download, name, (404,)), day, day + dt.timedelta(2))
