"""Treasury's daily par yield curve, as CSV or XML."""

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from dagster_project.errors import DownloadError, RefusedError
from dagster_project.feeds.publishers.client import Client
from dagster_project.feeds.publishers.fetching import Request, Window, market_day_after, years
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.layout import DATE, Layout
from dagster_project.feeds.reading.qualifiers import refuse_if_named_as_other
from dagster_project.feeds.reading.table import Rows, Table
from dagster_project.feeds.reading.units import rates_pct
from models import raw

_DATE = f"{DATE} newdate"
_TERM = re.compile(r"(bc)?\d+(m|mo|months?|y|yr|years?|wk|weeks?)")
_TREASURYS_TENORS = {"1M", "1.5M", "2M", "3M", "4M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "20Y", "30Y"}


def _tenors(table: Table) -> dict[str, str]:
    """Header name -> tenor."""
    found = {}
    for name, heading in zip(table.names, table.header, strict=True):
        with suppress(ValueError):
            if _TERM.fullmatch(name):
                found[name] = cells.tenor(cells.clean(heading).replace("1_5", "1.5"))
    return found


def _is_treasurys(table: Table) -> bool:
    """The real yield curve has the same headings, but starts at five years."""
    tenors = set(_tenors(table).values())
    if table.context.options.feed == "par_yields":
        return True
    return {"3M", "1Y"} <= tenors <= _TREASURYS_TENORS and table.context.clues.feed not in ("swaps", "cds")


def _parse(table: Table) -> Iterator[Rows]:
    refuse_if_named_as_other(table, "par_yields")
    dates = table.observation_dates(_DATE)
    tenors = _tenors(table)
    table.expect("3mo 3month", "2yr 2year", "10yr 10year")
    for name, rates in zip(tenors, rates_pct(table, list(tenors), dates), strict=True):
        yield Rows(
            raw.par_yields, {"date": dates, "tenor": tenors[name], "par_yield_pct": rates}, np.isfinite(rates)
        )
    unread = [heading for name, heading in zip(table.names, table.header, strict=True) if name not in tenors]
    if not table.context.is_download:
        table.used |= {place for place, name in enumerate(table.names) if name in ("id", "bc30yeardisplay")}
        table.note_unread()
    elif odd := [heading for heading in unread if re.match(r"\s*\d", heading)]:
        raise RefusedError(f"its column {odd[0]!r} is no tenor known; Treasury may have renamed it")


def _refuse_bill_rates(table: Table) -> Iterator[Rows]:
    raise RefusedError(
        "it holds Treasury's daily bill rates, not par yields; download the par yield curve rates"
    )


# Treasury gives this other download the same file name.
BILL_RATES = Layout(
    "par_yields", [_DATE, "13weeksbankdiscount 13weekscouponequivalent"], _refuse_bill_rates, is_offered=False
)
LAYOUT = Layout(
    "par_yields", [_DATE, "1yr bc1year"], _parse, _is_treasurys, is_publishers=True, has_qualifiers=True
)


_RATES = "resource-center/data-chart-center/interest-rates"
# By the last year in each.
_ARCHIVES = {
    "2023": f"{_RATES}/daily-treasury-rate-archives/par-yield-curve-rates-1990-2023.csv",
    "2024": "system/files/276/yield-curve-rates-1990-2024.csv",
}


def download_year(curve: str, year: str, client: Client) -> list[bytes]:
    path = f"{_RATES}/daily-treasury-rates.csv/{year}/all"
    return [
        client.get(
            "treasury",
            path,
            {"type": curve, "field_tdr_date_value": year, "page": "", "_format": "csv"},
        )
    ]


def _download_archive(path: str, client: Client) -> list[bytes]:
    if not (content := client.get("treasury", path)).strip():
        raise DownloadError("the archive is empty")
    return [content]


def requests(window: Window) -> Iterator[Request]:
    """A year takes Treasury 18 s, so the old ones come in one file. Its name may move."""
    wanted: list[Request] = []
    for year in reversed(list(years(dt.date(1990, 1, 1), window.last_day))):
        wanted.insert(
            0,
            Request(
                f"{year.label}.csv",
                "par_yields",
                partial(download_year, "daily_treasury_yield_curve", year.label),
                year.last_day,
                market_day_after(year.first_day, 3),
            ),
        )
        if year.label in _ARCHIVES and year.last_day < window.today:
            download = partial(_download_archive, _ARCHIVES[year.label])
            wanted = [
                Request(f"1990-{year.label}.csv", "par_yields", download, year.last_day, instead=tuple(wanted))
            ]
    yield from wanted
