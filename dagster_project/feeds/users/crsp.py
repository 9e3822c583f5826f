"""CRSP's daily and monthly Treasury files. Their prices settle on the day of the quote."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.dates import readings
from dagster_project.feeds.reading.defaults import could_be_price, doubt_default
from dagster_project.feeds.reading.layout import Layout
from dagster_project.feeds.reading.table import Column, Rows, Table
from dagster_project.feeds.users.user_prices import settlement_dates, users_rows
from models import raw

_DATE, _CUSIP = "caldt mcaldt", "tcusip cusip"
_BID, _ASK, _PRICE, _MILLIONS = (f"td{name} tm{name}" for name in ("bid", "ask", "nomprc", "totout"))
# By itype. Types 5 and 6 are callable.
_TYPES = {1: "bond", 2: "note", 3: "note", 4: "bill", 5: "bond", 6: "note", 11: "tips", 12: "tips"}


def _changes(dates: Column, cusips: Column, amounts: Column) -> Column:
    """The rows at which an amount changes or a month ends, since every day repeats it."""
    rows = pd.DataFrame({"date": dates, "cusip": cusips, "amount": amounts}).sort_values("date", kind="stable")
    rows = rows[rows.amount > 0]
    is_last = ~rows.assign(date=rows.date.dt.to_period("M")).duplicated(["date", "cusip"], keep="last")
    return np.isin(np.arange(len(dates)), rows.index[is_last | (rows.groupby("cusip").amount.diff() != 0)])


def _parse(table: Table) -> Iterator[Rows]:
    if not table.has(_CUSIP):
        raise RefusedError(
            "it is a CRSP file without tcusip; add that variable, with tmatdt, tcouprt and itype"
        )
    dates, cusips = table.observation_dates(_DATE), table.parse(_CUSIP, cells.cusip)
    # In old years a missing side is zero, or the other side with a minus sign.
    bid, ask, nominal = (np.abs(table.numbers(names, -300, 300)) for names in (_BID, _ASK, _PRICE))
    price = np.where((bid > 0) & (ask > 0), ((bid + ask) / 2).round(10), np.where(nominal > 0, nominal, bid))
    if not (table.has(_PRICE) or table.has(_ASK)):
        doubt_default(table, "tdask", lambda column: could_be_price(column, bid))
    types, maturity = table.numbers("itype", 0, 99), table.dates("tmatdt")
    columns = {
        "date": dates,
        "cusip": cusips,
        "clean_price": np.where(price > 0, price, np.nan),
        "security_type": np.array([_TYPES.get(code) for code in types.tolist()], dtype=object),
        "coupon_pct": table.numbers("tcouprt", 0, 25),
        "maturity_date": maturity,
        "settlement_date": settlement_dates(table, dates, usually_same_day=True),
    }
    if table.has("tdatdt"):  # without it, a note that is quoted before its issue would seem to accrue interest
        columns["dated_date"] = np.where(types == 4, np.datetime64("NaT"), table.dates("tdatdt"))
    if (is_callable := np.isin(types, (5, 6))).any():
        first_calls = (
            table.column_at(table.names.index("tfcaldt")) if table.has("tfcaldt") else [""] * len(table)
        )
        days = np.array([readings(cells.clean(cell)).mdy for cell in first_calls], dtype="datetime64[D]")
        columns["call_date"] = np.where(
            is_callable, np.where(np.isnat(days), maturity, days), np.datetime64("NaT")
        )
    yield users_rows(table, columns)
    amounts = 1e6 * table.numbers(_MILLIONS, -99, 1e7)
    if not table.has(_MILLIONS):
        table.note_unread()
    stated = {"date": dates, "cusip": cusips, "outstanding_usd": amounts, "source": "user"}
    # Under the debt statement, which is exact.
    yield Rows(raw.amounts_outstanding, {**stated, "precedence": -1}, _changes(dates, cusips, amounts))


LAYOUT = Layout("prices", [_DATE, f"{_BID} {_PRICE}"], _parse, is_publishers=True)
