"""Treasury's daily real par yield curve. Only its tenors and the case of YR tell it from the nominal one."""

import datetime as dt
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from dagster_project.errors import RefusedError
from dagster_project.feeds.publishers import par_yields
from dagster_project.feeds.publishers.fetching import Request, Window, market_day_after, years
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.choices import ask
from dagster_project.feeds.reading.layout import DATE, Layout
from dagster_project.feeds.reading.qualifiers import refuse_if_named_as_other
from dagster_project.feeds.reading.table import Rows, Table
from dagster_project.feeds.reading.units import rates_pct
from models import raw

_DATE = f"{DATE} newdate"
_TERM = re.compile(r"(?:tc)?(\d+)(?:mo|month|y|yr|years?)")
_NEEDS = [_DATE, "5y 5yr 5year tc5year", "10y 10yr 10year tc10year"]
_TENORS = {"5Y", "7Y", "10Y", "20Y", "30Y"}


def _tenors(table: Table) -> dict[str, str]:
    """Header name -> tenor."""
    return {name: cells.tenor(name.removeprefix("tc")) for name in table.names if _TERM.fullmatch(name)}


def _is_real(table: Table) -> bool:
    tenors, clues = _tenors(table), table.context.clues
    if not set(tenors.values()) <= _TENORS or clues.other_place or clues.other_currency:
        return False
    is_treasurys = all(re.fullmatch(r"\d+ YR|TC_\d+YEAR", table.label(name)) for name in tenors)
    is_named = (clues.other_kind or "").startswith("real")
    is_told = table.context.options.feed == "real_par_yields"
    return is_told or ((is_treasurys or is_named) and not (clues.feed or clues.rate_index))


def _parse(table: Table) -> Iterator[Rows]:
    if not table.context.clues.is_of_inflation:
        refuse_if_named_as_other(table, "par_yields")
    dates, tenors = table.observation_dates(_DATE), _tenors(table)
    for name, rates in zip(tenors, rates_pct(table, list(tenors), dates), strict=True):
        columns = {"date": dates, "tenor": tenors[name], "par_yield_pct": rates}
        yield Rows(raw.real_par_yields, columns, np.isfinite(rates))
    if not table.context.is_download:
        table.note_unread()


def _refuse_as_nominal(table: Table) -> Iterator[Rows]:
    raise RefusedError("it holds Treasury's real par yields, not nominal ones; load it as real_par_yields")


def _may_be_real(table: Table) -> bool:
    options, clues = table.context.options, table.context.clues
    says_nothing = not (options.feed or options.index or any(clues._replace(date=None)))
    return says_nothing and set(_tenors(table).values()) == _TENORS


def _ask(table: Table) -> Iterator[Rows]:
    feeds = ({"feed": feed} for feed in ("real_par_yields", "par_yields", "swaps", "cds"))
    raise ask("it has the tenors of Treasury's real par yields, but does not say what it holds", *feeds)


LAYOUTS = (
    Layout("real_par_yields", _NEEDS, _parse, _is_real, is_publishers=True),
    Layout("par_yields", _NEEDS, _refuse_as_nominal, _is_real, is_publishers=True, is_offered=False),
    Layout("real_par_yields", _NEEDS, _ask, _may_be_real, is_publishers=True, is_offered=False),
)


def requests(window: Window) -> Iterator[Request]:
    for year in years(max(window.first_day, dt.date(2003, 1, 1)), window.last_day):
        download = partial(par_yields.download_year, "daily_treasury_real_yield_curve", year.label)
        yield Request(
            f"{year.label}.csv", "real_par_yields", download, year.last_day, market_day_after(year.first_day, 3)
        )
