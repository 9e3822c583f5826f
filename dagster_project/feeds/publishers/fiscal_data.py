"""Treasury's Fiscal Data service, and the Monthly Statement of the Public Debt on it."""

import datetime as dt
import json
import re
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd

from dagster_project.errors import DownloadError, IncompleteReplyError
from dagster_project.feeds.publishers.client import Client
from dagster_project.feeds.publishers.fetching import Period, Request, Window, months, years
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.layout import Layout
from dagster_project.feeds.reading.table import Column, Names, Rows, Table
from models import raw

_PAGE_SIZE, _MOST_PAGES = 10_000, 500
_ABSENT, _REFUSED = (404, 410), (400, 403)
_ISSUE = "securityclass2desc securityclass2description"
_TYPE, _CLASS = "securitytypedesc securitytypedescription", "securityclassdesc securityclassdescription"
_MILLIONS = "outstandingamt outstandingamountinmillions"
_STRIPPED = "portionstrippedamt portionstrippedamountinthousands portionheldinstrippedforminthousands"
_PUBLIC = "debtheldpublicmilamt debtheldbythepublicinmillions"


def _page_count(reply: bytes) -> int:
    try:
        return int(json.loads(reply)["meta"]["total-pages"]) if reply else 0
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise DownloadError(f"Fiscal Data's reply is not a page of data: {reply[:80]!r}") from error


def pages(
    client: Client, table: str, date_field: str, period: Period, order: str, also: str = ""
) -> list[bytes]:
    """Every page, or none: a part of a month would understate it. All fields, since fewer can sum rows."""
    query = {
        "filter": f"{date_field}:gte:{period.first_day},{date_field}:lte:{period.last_day}{also}",
        "sort": f"{date_field},{order}",
        "page[size]": _PAGE_SIZE,
    }
    replies, page_count = list[bytes](), 1
    while len(replies) < min(page_count, _MOST_PAGES):
        try:
            reply = client.get("fiscal_data", table, {**query, "page[number]": len(replies) + 1})
            page_count = _page_count(reply)
        except DownloadError as error:
            if not replies:
                raise
            raise IncompleteReplyError(str(error)) from error.__cause__
        replies.append(reply)
    if len(replies) < page_count or (len(replies) > 1 and not all(replies)):
        raise IncompleteReplyError(f"Fiscal Data did not give all {page_count} pages of {table}")
    return replies


def pages_of_versions(
    client: Client, tables: Mapping[str, str], period: Period, order: str, also: str = ""
) -> list[bytes]:
    """`tables` has a table and its successor, with their date fields. Either may be frozen, or absent."""
    replies, absences = list[bytes](), list[DownloadError]()
    for table, date_field in tables.items():
        try:
            replies += pages(client, table, date_field, period, order, also)
        except DownloadError as error:
            if error.status not in _ABSENT + _REFUSED:
                raise
            absences.append(error)
    if len(absences) == len(tables):
        raise absences[0]
    refusals = (error for error in absences if error.status in _REFUSED)
    client.warnings += [f"{error}, so only the table's other version was read" for error in refusals]
    return replies


def _dollars(table: Table, names: Names, unit: float) -> Column:
    return (unit * table.numbers(names, -1e12, 1e12)).round(2)


def _keep_issues(table: Table) -> None:
    """Totals and subtotals stand among the issues."""
    is_issue = [bool(re.fullmatch(r"\S*\d\S*", cell.strip())) for cell in table.cells(_ISSUE)]
    table.keep_only(np.array(is_issue), "which are totals or name no security")


def _parse_issues(table: Table) -> Iterator[Rows]:
    _keep_issues(table)
    outstanding = _dollars(table, _MILLIONS, 1e6)  # only on the first of a reopened issue's rows
    dates, cusips = table.dates("recorddate"), table.parse(_ISSUE, cells.cusip)
    inflation = pd.Series(_dollars(table, "inflationadjamt amountadjustedforinflationinmillions", 1e6))
    inflation = inflation.where(inflation != 0).groupby([dates, cusips]).transform("sum", min_count=1)
    columns = {
        "date": dates,
        "cusip": cusips,
        "outstanding_usd": outstanding,
        "source": "debt_statement",
        "inflation_usd": inflation.to_numpy(float).round(2),
    }
    yield Rows(raw.amounts_outstanding, columns, np.isfinite(outstanding))


def _parse_strips(table: Table) -> Iterator[Rows]:
    _keep_issues(table)
    table.expect("cusip", "outstandingamt", "reconstitutedamt")
    columns = {
        "date": table.dates("recorddate"),
        "cusip": table.parse(_ISSUE, cells.cusip),
        "principal_strip_cusip": table.parse("cusip", cells.cusip),
        "outstanding_usd": _dollars(table, "outstandingamt outstandingamountinthousands", 1e3),
        "stripped_usd": _dollars(table, _STRIPPED, 1e3),
        "reconstituted_usd": _dollars(table, "reconstitutedamt reconstitutedamountinthousands", 1e3),
    }
    yield Rows(raw.stripped_amounts, columns)


def _debt_type(cell: str) -> str:
    word = cell.lower().removeprefix("total").strip()
    if word in ("marketable", "nonmarketable"):
        return word
    if word.endswith("outstanding"):
        return "total"
    raise ValueError("is not marketable, nonmarketable or a total")


def _parse_totals(table: Table) -> Iterator[Rows]:
    table.expect("totalmilamt")
    is_total = np.array([cell.strip().lower().startswith("total") for cell in table.cells(_TYPE)], dtype=bool)
    columns = {
        "date": table.dates("recorddate"),
        "debt_type": table.parse(_TYPE, _debt_type),
        "debt_class": np.where(is_total, "total", table.parse(_CLASS, cells.code)),
        "held_by_public_usd": _dollars(table, _PUBLIC, 1e6),
        "outstanding_usd": _dollars(table, "totalmilamt totalpublicdebtoutstandinginmillions", 1e6),
    }
    yield Rows(raw.debt_totals, columns)


def _is_in_millions(table: Table) -> bool:
    """The STRIPS table has the same names for amounts in thousands, and a column of its own CUSIPs."""
    return not table.has("cusip")


LAYOUTS = (
    Layout("debt", ["recorddate", _ISSUE, _STRIPPED], _parse_strips, is_publishers=True),
    Layout("debt", ["recorddate", _ISSUE, _MILLIONS], _parse_issues, _is_in_millions, is_publishers=True),
    Layout("debt", ["recorddate", _TYPE, _CLASS, _PUBLIC], _parse_totals, is_publishers=True),
)


def requests(window: Window) -> Iterator[Request]:
    """All totals, which are small, and the statements from the one before the window."""
    first_statement, last_day = dt.date(2001, 1, 31), window.last_day
    recent = list(months(max(window.first_day - dt.timedelta(40), first_statement), last_day))
    for table, periods in (
        ("table_3_market", recent),
        ("table_5", recent),
        ("table_1", years(first_statement, last_day)),
    ):
        for period in periods:
            download = partial(
                pages,
                table=f"v1/debt/mspd/mspd_{table}",
                date_field="record_date",
                period=period,
                order="src_line_nbr",
            )
            # A statement comes out on the next month's fourth business day.
            name, out_by = f"{table}_{period.label}.json", period.first_day + dt.timedelta(31 + 10)
            yield Request(name, "debt", download, period.last_day + dt.timedelta(7), out_by)
