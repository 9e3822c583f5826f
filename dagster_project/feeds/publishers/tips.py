"""Treasury's reference CPI and terms of TIPS."""

import datetime as dt
from collections.abc import Iterator
from functools import partial

import numpy as np

from dagster_project.feeds.publishers import fiscal_data
from dagster_project.feeds.publishers.fetching import Period, Request, Window, years
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.layout import Layout
from dagster_project.feeds.reading.qualifiers import refuse_if_named_as_other
from dagster_project.feeds.reading.table import Rows, Table
from models import raw

_DAY, _REFERENCE = "indexdate date calendarday", "refcpi referencecpi dailyreferencecpi"
_DATED = "origdateddate originaldateddate dateddate"
_BASE = (
    "basecpi refcpiondateddate referencecpiondateddate refcpionorigdateddate referencecpionoriginaldateddate"
)
_LOWEST_CPI, _HIGHEST_CPI = 50, 999
_TABLES = "v1/accounting/od/tips_cpi_data"
# Every TIPS has the same reference CPI, so one is asked for. By the last year that each covers in full.
_LONG_LIVED = {2027: "912810FD5", 2055: "912810US5"}
_FIRST_DAY = dt.date(1998, 4, 15)


def _parse_reference(table: Table) -> Iterator[Rows]:
    refuse_if_named_as_other(table, "tips")
    values = table.numbers(_REFERENCE, _LOWEST_CPI, _HIGHEST_CPI)
    yield Rows(raw.reference_cpi, {"date": table.dates(_DAY), "reference_cpi": values}, np.isfinite(values))


def _parse_terms(table: Table) -> Iterator[Rows]:
    dated = table.dates(_DATED)
    table.reject(np.isnat(dated), "has no dated date")
    columns = {
        "cusip": table.parse("cusip", cells.cusip),
        "dated_date": dated,
        "base_cpi": table.numbers(_BASE, _LOWEST_CPI, _HIGHEST_CPI),
    }
    yield Rows(raw.tips_terms, columns)


def _are_of_tips(table: Table) -> bool:
    """Auction results have the same columns, and securities without a base CPI."""
    return not table.has("bidtocoverratio highyield")


LAYOUTS = (
    Layout("tips", [_DAY, _REFERENCE], _parse_reference, is_publishers=True),
    Layout("tips", ["cusip", _DATED, _BASE], _parse_terms, _are_of_tips, is_publishers=True),
)


def _both_versions(table: str, date_field: str) -> dict[str, str]:
    return {f"{_TABLES}_{table}{version}": date_field for version in ("", "_v2")}


def requests(window: Window) -> Iterator[Request]:
    """The terms of all TIPS, and the reference CPI until the window's last trades settle."""
    ask = partial(fiscal_data.pages_of_versions, order="cusip")
    ever = Period(dt.date(1997, 1, 1), window.today + dt.timedelta(366), "")
    terms = partial(ask, tables=_both_versions("summary", "dated_date"), period=ever)
    yield Request("terms.json", "tips", terms, None, every_days=7)
    for year in years(max(window.first_day, _FIRST_DAY), window.last_day + dt.timedelta(7)):
        cusip = next(cusip for last, cusip in _LONG_LIVED.items() if year.first_day.year <= last)
        download = partial(
            ask, tables=_both_versions("detail", "index_date"), period=year, also=f",cusip:eq:{cusip}"
        )
        yield Request(f"reference_cpi_{year.label}.json", "tips", download, year.last_day, year.first_day)
