"""The auction calendar, on the Treasury's present pattern."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from dagster_project.feeds.reading.cells import check_digit
from dagster_project.simulation.planted import Planted
from pricing import BOND_MARKET, FEDERAL_RESERVE, add_months

# Tenor: months between new issues, whether it is dated mid-month, whether it is issued then, $ billion a sale.
_COUPON_CYCLES = {
    2: (1, False, False, 60),
    3: (1, True, True, 50),
    5: (1, False, False, 60),
    7: (1, False, False, 42),
    10: (3, True, True, 38),
    20: (3, True, False, 15),
    30: (3, True, True, 22),
}


def _day(month: np.datetime64, *, mid_month: bool) -> Any:
    return month.astype("datetime64[D]") + 14 if mid_month else (month + 1).astype("datetime64[D]") - 1


def _sale(
    kind: str, tenor: float, dated: Any, maturity: Any, issue: Any, billions: float, lag: int
) -> dict[str, Any]:
    settles = BOND_MARKET.following(issue)[0]
    auction = BOND_MARKET.add_days(settles, -lag)[0]
    return {
        "security_type": kind,
        "tenor": tenor,
        "dated_date": dated,
        "maturity_date": maturity,
        "issue_date": settles,
        "auction_date": auction,
        "offering_usd": billions * 1e9,
    }


def _coupon_sales(months: Any) -> Iterator[dict[str, Any]]:
    for month in months:
        calendar_month = int(month.astype(int)) % 12 + 1
        for tenor, (cycle, dated_mid, issued_mid, billions) in _COUPON_CYCLES.items():
            dated = _day(month - (calendar_month - 2) % cycle, mid_month=dated_mid)
            kind, issue = "bond" if tenor > 10 else "note", _day(month, mid_month=issued_mid)
            yield _sale(kind, tenor, dated, add_months(dated, 12 * tenor)[0], issue, billions, 3)
        if calendar_month in (1, 7):
            dated = _day(month, mid_month=True)
            yield _sale("tips", 10, dated, add_months(dated, 120)[0], _day(month, mid_month=False), 17, 6)
        dated, month_end = _day(month - (calendar_month - 1) % 3, mid_month=False), _day(month, mid_month=False)
        last_friday = np.busday_offset(month_end, 0, roll="preceding", weekmask="Fri")
        yield _sale(
            "frn", 2, dated, add_months(dated, 24)[0], month_end if dated == month_end else last_friday, 26, 2
        )


def _long_tips_sales(months: Any) -> Iterator[dict[str, Any]]:
    for month in months[(months.astype(int) % 12 == 1) & (months >= np.datetime64("2010"))]:
        dated = _day(month, mid_month=True)
        yield _sale("tips", 30, dated, add_months(dated, 360)[0], _day(month, mid_month=False), 9, 6)


def _bill_sales(first: Any, last: Any) -> Iterator[dict[str, Any]]:
    for monday in np.arange(np.busday_offset(first, 0, roll="following", weekmask="Mon"), last, 7):
        every_fourth_week = int(monday.astype(int)) // 7 % 4 == 0
        for weeks in (4, 13, 26, 52) if every_fourth_week else (4, 13, 26):
            maturity = FEDERAL_RESERVE.following(monday + 3 + 7 * weeks)[0]
            sale = _sale("bill", weeks, np.datetime64("NaT"), maturity, monday + 3, 65, 0)
            yield sale | {"auction_date": BOND_MARKET.following(monday)[0]}


def cusip(number: int, series: str = "0") -> str:
    """No real issuer has this prefix."""
    stem = "SIM" + series + np.base_repr(number, 36).rjust(4, "0")
    return stem + check_digit(stem)


def auction_calendar(planted: Planted) -> pd.DataFrame:
    """Every sale of the securities alive in the market's time, and the earlier bills that FRNs need."""
    first, last = np.datetime64(planted.first_day), np.datetime64(planted.last_day)
    months = np.arange(first.astype("datetime64[M]") - 363, last.astype("datetime64[M]") + 2)
    sales = pd.DataFrame(
        [*_coupon_sales(months), *_long_tips_sales(months), *_bill_sales(first - 800, last + 14)]
    )
    sales["announcement_date"] = BOND_MARKET.add_days(sales.auction_date, -4)
    sales = sales[(sales.maturity_date > first) | (sales.security_type == "bill")]
    sales = sales[sales.announcement_date <= last].sort_values(
        ["auction_date", "security_type", "tenor"], ignore_index=True
    )
    security = sales.groupby(["security_type", "dated_date", "maturity_date"], dropna=False, sort=False)
    # A CUSIP seeds its noise, so the long TIPS have a series of their own and leave the others' alone.
    is_apart = (sales.security_type == "tips") & (sales.tenor == 30)
    numbers = security.ngroup().groupby(is_apart).rank(method="dense").astype(int) - 1
    return sales.assign(
        cusip=list(map(cusip, numbers, np.where(is_apart, "T", "0"))),
        is_reopening=security.cumcount() > 0,
        original_issue_date=security.issue_date.transform("min"),
    )
