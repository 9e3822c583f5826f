"""Treasury's buybacks on Fiscal Data: the operations, and their results by security."""

import datetime as dt
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from dagster_project.feeds.publishers import fiscal_data
from dagster_project.feeds.publishers.fetching import Period, Request, Window, years
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.layout import Layout
from dagster_project.feeds.reading.table import Column, Rows, Table
from models import raw

_START = "operationstarttimeest operationstarttime starttime"
_CUSIP, _ACCEPTED = "cusipnbr cusipnumber cusip", "paramtaccepted paramountaccepted"
_PRICE = "weightedavgacceptedprice weightedaverageacceptedprice"
_TOTAL = "totalparamtaccepted totalparamountaccepted"
# Bills and FRNs are bought at a rate, which stands in the price's field. No Treasury is priced this low.
_HIGHEST_RATE_PCT = 20
# Until 2024 there were few, so those come in one request.
_EARLY = Period(dt.date(2000, 1, 1), dt.date(2023, 12, 31), "2000-2023")


def _time(cell: str) -> str:
    if not (match := re.fullmatch(r"(\d\d?):(\d\d)(?::00)? ?([AP]M)?", cell.upper())):
        raise ValueError("is not a time such as 01:40 PM")
    hour = int(match[1]) % 12 + 12 * (match[3] == "PM") if match[3] else int(match[1])
    return f"{hour:02}:{match[2]}"


def _operation(table: Table) -> dict[str, Column]:
    times = table.parse(_START, _time)
    return {
        "operation_date": table.dates("operationdate"),
        "start_time": np.where(times.astype(bool), times, "unknown"),
    }


def _parse_operations(table: Table) -> Iterator[Rows]:
    columns = _operation(table) | {
        "settlement_date": table.dates("settlementdate"),
        "operation_type": table.parse("operationtype"),
        "security_type": table.parse("securitytype"),
        "maturity_bucket": table.parse("maturitybucket"),
        "limit_usd": table.numbers(
            "maxparamtredeemed maxparamountredeemed maximumparamounttoberedeemed", 0, 1e12
        ),
        "offered_usd": table.numbers("totalparamtoffered totalparamountoffered", 0, 1e12),
        "accepted_usd": table.numbers(_TOTAL, 0, 1e12),
    }
    settles, operates = columns["settlement_date"], columns["operation_date"]
    table.reject(settles < operates, "is before the operation", "settlementdate")
    table.reject(settles > operates + 31, "is over a month after the operation", "settlementdate")
    yield Rows(raw.buyback_operations, columns)


def _parse_results(table: Table) -> Iterator[Rows]:
    accepted, price = table.numbers(_ACCEPTED, 0, 1e12), table.numbers(_PRICE, -5, 300)
    columns = _operation(table) | {
        "cusip": table.parse(_CUSIP, cells.cusip),
        "accepted_usd": accepted,
        "price": np.where(price > _HIGHEST_RATE_PCT, price, np.nan),
        "rate_pct": np.where((accepted > 0) & (price <= _HIGHEST_RATE_PCT), price, np.nan),
    }
    yield Rows(raw.buybacks, columns, np.isfinite(accepted))


LAYOUTS = (
    Layout(
        "buybacks", ["operationdate", _START, _CUSIP, _ACCEPTED, _PRICE], _parse_results, is_publishers=True
    ),
    Layout(
        "buybacks", ["operationdate", _START, "settlementdate", _TOTAL], _parse_operations, is_publishers=True
    ),
)


def requests(window: Window) -> Iterator[Request]:
    """All buybacks, whatever the window's start, since amounts outstanding depend on them."""
    for period in [*years(_EARLY.last_day + dt.timedelta(1), window.last_day), _EARLY]:
        for table, order in (
            ("security_details", "operation_start_time_est,cusip_nbr"),
            ("operations", "operation_start_time_est"),
        ):
            download = partial(
                fiscal_data.pages,
                table=f"v1/accounting/od/buybacks_{table}",
                date_field="operation_date",
                period=period,
                order=order,
            )
            out_by = period.first_day + dt.timedelta(31)
            yield Request(f"{table}_{period.label}.json", "buybacks", download, period.last_day, out_by)
