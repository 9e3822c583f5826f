"""The layouts in which users bring their own quotes, one row a quote."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import get_args

import numpy as np

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.choices import ask
from dagster_project.feeds.reading.clues import clues_in, index_in
from dagster_project.feeds.reading.defaults import days_in, doubt_default, mostly
from dagster_project.feeds.reading.instruments import identify
from dagster_project.feeds.reading.layout import DATE, Layout
from dagster_project.feeds.reading.qualifiers import INSTRUMENT, mids, refuse_if_named_as_other, treasury_cusips
from dagster_project.feeds.reading.table import Column, Names, Rows, Table
from dagster_project.feeds.reading.units import rates_pct, spreads_bp
from dagster_project.feeds.reading.wide import QUOTE
from dagster_project.feeds.users.user_prices import CUSIP
from dagster_project.read_options import Feed, RateIndex
from models import raw

_TENOR = "tenor term ticker bbticker tenoryears maturity security ric instrument"
_INDEX = "rateindex index floatingindex"
_RATE = f"ratepct rate swaprate swapratepct parrate fixedrate ratepercent ratebp ratebps {QUOTE}"
_SPREAD = f"spreadbp spreadbps spread cdsspread cdsspreadbp parspread spreadpct {QUOTE}"
_SPECIAL = "specialratepct specialrate specialreporate specialreporatepct specialratebp"
_AMOUNT = "outstandingusd amountoutstandingusd"
_START, _SPOT_DAYS = "effectivedate startdate", 7
_DAYS = {"W": 7, "M": 365.25 / 12, "Y": 365.25}


def _is(feed: Feed, shown_by: Callable[[Table], bool]) -> Callable[[Table], bool]:
    """An option settles what a table is; then its own columns, and last its name and titles."""
    return lambda table: table.context.options.feed == feed or shown_by(table)


def _has_tickers(table: Table) -> bool:
    described = (cell for names in (_TENOR, INSTRUMENT) for cell in _first_cells(table, names))
    return any(identify(cell).rate_index for cell in described)


def _first_cells(table: Table, names: Names) -> tuple[str, ...]:
    position = table.position(names)
    return () if position is None else table.column_at(position)[:200]


@cache
def _tenor_of(feed: Feed) -> Callable[[str], str]:
    def tenor(cell: str) -> str:
        found = identify(cell)
        if found.tenor and (not found.may_be_ours or found.feed not in (None, feed)):
            raise ValueError(f"is not known to be a U.S. {feed} quote")
        return cells.tenor(cell)

    return tenor


def _rate_index(cell: str) -> str:
    if cells.code(cell) in get_args(RateIndex):
        return cells.code(cell)
    index = identify(cell).rate_index
    if index is None or clues_in(cell).other_than("swaps"):
        raise ValueError(f"is not one of {', '.join(get_args(RateIndex))}")
    return index


def _refuse_if_titled_otherwise(table: Table, feed: Feed) -> None:
    """A title counts unless every row says that it is not meant."""
    places = (table.position(names) for names in (_TENOR, _INDEX, INSTRUMENT))
    columns = (table.column_at(place) for place in places if place is not None)
    for described in set(zip(*columns, strict=True)):
        clues = table.context.clues
        for cell in described:
            clues = identify(cell).outranking(clues)
        refuse_if_named_as_other(table, feed, clues)


def _indexes(table: Table) -> Column:
    if table.has(_INDEX):
        return table.parse(_INDEX, _rate_index)
    indexes = table.parse(_TENOR, index_in)
    if table.has(INSTRUMENT):
        indexes = np.where(indexes.astype(bool), indexes, table.parse(INSTRUMENT, index_in))
    stated = table.context.options.index or table.context.clues.rate_index
    if (unnamed := ~indexes.astype(bool)).all() and not table.context.options.index:
        confirming = [{"index": stated}] if stated else []
        doubt_default(
            table, "rate_index", lambda column: {*map(index_in, set(column))} - {None, stated}, *confirming
        )
        if stated is None:
            may_be_basis = not (np.abs(table.numbers(_RATE, -999, 999)) > 100).any()
            fitting = (index for index in get_args(RateIndex) if may_be_basis or not index.endswith("basis"))
            raise ask("it does not say which index its swaps are on", *({"index": index} for index in fitting))
    indexes[unnamed] = stated
    return indexes


def _could_start_later(column: list[str], dates: Column, tenors: Column) -> bool:
    """Whether it has later dates that are not the swaps' last days."""
    read = [] if mostly(column, str.isdigit) else days_in(column)
    terms = np.array([float(own[:-1]) * _DAYS[own[-1]] if own else np.nan for own in tenors]) if read else 0
    aheads = [(days - dates) / np.timedelta64(1, "D") for days in read]
    is_later = [((days > _SPOT_DAYS) & (np.abs(days - terms) > 2 * _SPOT_DAYS)).any() for days in aheads]
    return bool(read) and all(is_later)


def _swaps(table: Table) -> Iterator[Rows]:
    _refuse_if_titled_otherwise(table, "swaps")
    tenors = table.parse(_TENOR, _tenor_of("swaps"))
    dates, indexes = table.observation_dates(DATE), _indexes(table)
    is_basis = np.array([str(index).endswith("basis") for index in indexes], dtype=bool)
    [rates] = rates_pct(table, [_RATE], dates, may_be_small=is_basis)
    table.reject(table.dates(_START) > dates + _SPOT_DAYS, "starts too late for a spot swap", _START)
    if not table.has(_START):
        doubt_default(table, "effective_date", lambda column: _could_start_later(column, dates, tenors))
    key = {"date": dates, "rate_index": indexes, "tenor": tenors}
    rates = mids(table, list(key.values()), rates)
    columns = {**key, "rate_pct": rates, "source": "user", "precedence": raw.USERS_PRECEDENCE}
    yield Rows(raw.swap_rates, columns, np.isfinite(rates))


def _cds(table: Table) -> Iterator[Rows]:
    _refuse_if_titled_otherwise(table, "cds")
    spreads = spreads_bp(table, _SPREAD)
    key = {"date": table.observation_dates(DATE), "tenor": table.parse(_TENOR, _tenor_of("cds"))}
    spreads = mids(table, list(key.values()), spreads)
    yield Rows(raw.cds_spreads, {**key, "spread_bp": spreads}, np.isfinite(spreads))


def _par_yields(table: Table) -> Iterator[Rows]:
    refuse_if_named_as_other(table, "par_yields")
    dates = table.observation_dates(DATE)
    [rates] = rates_pct(table, [f"paryieldpct paryield {_RATE}"], dates)
    columns = {"date": dates, "tenor": table.parse(_TENOR, _tenor_of("par_yields")), "par_yield_pct": rates}
    yield Rows(raw.par_yields, columns, np.isfinite(rates))


def _special_repo(table: Table) -> Iterator[Rows]:
    dates = table.observation_dates(DATE)
    [rates] = rates_pct(table, [f"{_SPECIAL} {_RATE}"], dates)
    key = {"date": dates, "cusip": treasury_cusips(table, CUSIP, "special_repo")}
    rates = mids(table, list(key.values()), rates)
    yield Rows(raw.special_repo, {**key, "special_rate_pct": rates}, np.isfinite(rates))


def _amounts(table: Table) -> Iterator[Rows]:
    amounts = table.numbers(_AMOUNT, 0, 1e13)
    if 0 < np.nanmax(amounts, initial=0) < 1e7:
        raise RefusedError(
            f"{table.label(_AMOUNT)} is too small to be in dollars; multiply out thousands or millions"
        )
    columns = {
        "date": table.observation_dates(DATE),
        "cusip": treasury_cusips(table, CUSIP, "amounts"),
        "source": "user",
    }
    columns |= {"outstanding_usd": amounts, "precedence": raw.USERS_PRECEDENCE}
    yield Rows(raw.amounts_outstanding, columns, np.isfinite(amounts))


def _series(table: Table) -> Iterator[Rows]:
    values = table.numbers("value", -1e18, 1e18)
    if table.grid.is_encoding_guessed:
        garbled = np.array(
            [not cell.strip("\xa0 ").isascii() for cell in table.cells("series seriesid")], dtype=bool
        )
        table.reject(garbled, "is in an unknown code page; save the file as UTF-8", "series seriesid")
    columns = {"date": table.dates(DATE), "series": table.parse("series seriesid", cells.code), "value": values}
    yield Rows(raw.series, {**columns, "precedence": raw.USERS_PRECEDENCE}, np.isfinite(values))


def _named(table: Table, feed: Feed) -> bool:
    return table.context.clues.feed == feed


def _looks_like_swaps(table: Table) -> bool:
    by_name = _named(table, "swaps") or (
        table.context.clues.rate_index is not None and table.context.clues.feed is None
    )
    return table.has("rateindex swaprate") or _has_tickers(table) or by_name or _names_an_index(table)


def _names_an_index(table: Table) -> bool:
    return table.context.options.index is not None or any(map(index_in, _first_cells(table, _INDEX)))


def _looks_like_cds(table: Table) -> bool:
    is_plain = table.has("spreadbp spreadbps cdsspread cdsspreadbp") and not _looks_like_swaps(table)
    described = (cell for names in (_TENOR, INSTRUMENT) for cell in _first_cells(table, names))
    return is_plain or _named(table, "cds") or any(identify(cell).feed == "cds" for cell in described)


def _looks_like_specials(table: Table) -> bool:
    return table.has(_SPECIAL) or _named(table, "special_repo")


_LAYOUTS = (
    Layout("swaps", [_TENOR, _RATE], _swaps, _is("swaps", _looks_like_swaps)),
    Layout("cds", [_TENOR, _SPREAD], _cds, _is("cds", _looks_like_cds)),
    Layout("par_yields", [_TENOR, "paryieldpct paryield"], _par_yields),
    Layout("par_yields", [_TENOR, _RATE], _par_yields, _is("par_yields", lambda table: False)),
    Layout(
        "special_repo",
        [CUSIP, f"{_SPECIAL} {_RATE}"],
        _special_repo,
        _is("special_repo", _looks_like_specials),
    ),
    Layout("amounts", [CUSIP, _AMOUNT], _amounts),
    Layout("series", [DATE, "series seriesid", "value"], _series),
)
LAYOUTS = tuple(replace(layout, has_qualifiers=True) for layout in _LAYOUTS)
