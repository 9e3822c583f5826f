"""From holdings in any form to a `Portfolio`."""

import datetime as dt
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection

import pricing
from dagster_project import clock
from dagster_project.errors import RefusedError, TsydbError, UsageError
from dagster_project.feeds.reading import cells, limits
from dagster_project.feeds.reading.clues import clues_in
from dagster_project.feeds.reading.table import Context
from dagster_project.feeds.users.holdings import UNITS, holdings_table, read_holdings
from dagster_project.portfolio import positions, reconciling
from dagster_project.portfolio.identify import identified
from dagster_project.portfolio.whole import Portfolio
from dagster_project.queries import run
from dagster_project.read_options import ReadOptions

Holdings = str | Path | pd.DataFrame | Mapping[str, float]


def _content(holdings: Holdings) -> tuple[bytes, str]:
    """And its name. A frame or a dictionary goes through the same reader as a file."""
    if isinstance(holdings, Mapping | pd.Series):
        holdings = pd.DataFrame(list(holdings.items()), columns=["name", "par_usd"])
    if isinstance(holdings, pd.DataFrame):
        return holdings.to_csv(index=any(holdings.index.names)).encode(), ""
    path = Path(holdings).expanduser()
    try:
        limits.hold(path.stat().st_size, limits.FILE_BYTES, "bytes")
        return path.read_bytes(), path.name
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from error


def _priced_day(connection: DuckDBPyConnection, wanted: dt.date | None, notes: list[str]) -> dt.date:
    """A day on which the market is closed has the values of the market day before."""
    days = [day for (day,) in connection.execute("select date from priced_days where is_broad").fetchall()]
    if not days:
        raise TsydbError("the warehouse has no prices to value holdings by; tsydb run downloads them")
    if wanted is None:
        return max(days)
    day = (
        wanted if pricing.BOND_MARKET.is_open(wanted)[0] else pricing.BOND_MARKET.add_days(wanted, -1)[0].item()
    )
    if day not in days:
        nearest = min(days, key=lambda known: abs(known - wanted))
        raise TsydbError(f"there are no prices of {wanted}; load them, or give another date such as {nearest}")
    notes += [f"The market was closed on {wanted}, so these are the values of {day}."] * (day != wanted)
    return day


def _unmatched(rows: pd.DataFrame, valued_usd: float) -> pd.DataFrame:
    """At the file's own values. Cash without one is worth its amount, and a zero tells no size."""
    value = rows.file_value_usd.mask((rows.file_value_usd == 0) & (rows.quantity != 0)).fillna(
        rows.par_usd.where(rows.reason == "cash")
    )
    listed = rows[["row_number", "name", "cusip", "par_usd"]].assign(market_value_usd=value)
    return listed.assign(share_pct=100 * value / (valued_usd + value.abs().sum()), reason=rows.reason)


def value_holdings(
    opened: Callable[[], AbstractContextManager[DuckDBPyConnection]],
    holdings: Holdings,
    date: dt.date | None = None,
    face_unit: str | None = None,
    **options: Any,
) -> Portfolio:
    """On that date, or else on the file's own, or else on the last priced day."""
    if face_unit not in (None, *UNITS):
        raise UsageError(f"the unit of face amounts is one of {', '.join(UNITS)}")
    (content, name), reading = _content(holdings), ReadOptions(**options)
    try:
        table = holdings_table(content, Context(reading, clues_in(name, reading.date_order), clock.today()))
        rows = read_holdings(table)
        if rows.empty:
            raise RefusedError("it has only totals")
        about, notes = dict(rows.attrs), [f"In the file, {note}." for note in table.notes]
        for theirs in (*reading.columns.values(), *reading.ignore):
            if cells.header_name(theirs) not in map(cells.header_name, table.header):
                raise RefusedError(f"it has no column {theirs!r}")
        with opened() as connection:
            day = _priced_day(connection, date or about["date"], notes)
            known = run(connection, "holdings/known_securities").df().set_index("cusip")
            market, is_files_day = positions.market_on(connection, day), date in (None, about["date"])
            rows = identified(connection, table, rows, known, day)
            rows = positions.priced(connection, rows, known, market, is_files_day=is_files_day)
        rows = reconciling.in_dollars(rows, about["heading"], about["unit"], face_unit)
    except RefusedError as error:
        raise RefusedError(f"{name or 'the list of holdings'} was refused: {error}") from error
    rows = reconciling.without_inflation(rows, about["heading"])
    rows = reconciling.at_files_values(rows) if is_files_day else rows
    rows = reconciling.checked(rows, is_same_day=is_files_day if about["date"] else None)
    rows["name"] = [
        own[0].strip("'") if own else label for own, label in zip(rows.names, rows.label, strict=True)
    ]
    valued = positions.measured(rows[rows.reason.isna()], market)
    unmatched = _unmatched(rows[rows.reason.notna()], valued.market_value_usd.abs().sum())
    return Portfolio(day, unmatched.reset_index(drop=True), valued, market, opened, notes)
