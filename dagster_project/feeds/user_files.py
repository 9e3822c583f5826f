"""The layouts in which users bring their own quotes, one row a quote."""

from collections.abc import Callable, Iterator
from typing import get_args

import numpy as np

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.clues import index_in
from dagster_project.feeds.reading.layout import DATE, Layout
from dagster_project.feeds.reading.table import Column, Names, Rows, Table
from dagster_project.feeds.reading.units import rates_pct, spreads_bp
from dagster_project.feeds.reading.wide import QUOTE
from dagster_project.read_options import Feed, RateIndex
from models import raw

# A user's own quote outranks every public one.
_PRECEDENCE = 2
_TENOR = "tenor term ticker bbticker tenoryears maturity security"
_INDEX = "rateindex index floatingindex"
_RATE = f"ratepct rate swaprate swapratepct parrate fixedrate ratepercent ratebp ratebps {QUOTE}"
_SPREAD = f"spreadbp spreadbps spread cdsspread cdsspreadbp parspread spreadpct {QUOTE}"
_SPECIAL = "specialratepct specialrate specialreporate specialreporatepct specialratebp"
_CUSIP = "cusip isin"
_PRICE = f"cleanprice price {QUOTE}"
_BID, _ASK = "bid pricebid bidprice pxbid", "ask priceask askprice pxask offer"
_SECURITY_TYPES = ("bill", "note", "bond", "frn", "tips", "strip")


def _is(feed: Feed, shown_by: Callable[[Table], bool]) -> Callable[[Table], bool]:
    """An option settles what a table is; then its own columns, and last its name and titles."""
    return lambda table: table.context.options.feed == feed or shown_by(table)


def _has_tickers(table: Table) -> bool:
    return any(map(cells.ticker_index, table.cells(_TENOR)[:50]))


def _rate_index(cell: str) -> str:
    index = cells.code(cell) if cells.code(cell) in get_args(RateIndex) else index_in(cell)
    if index is None:
        raise ValueError(f"is not one of {', '.join(get_args(RateIndex))}")
    return index


def _indexes(table: Table) -> Column:
    if table.has(_INDEX):
        return table.parse(_INDEX, _rate_index)
    indexes = table.parse(_TENOR, index_in)
    stated = table.context.options.index or table.context.clues.rate_index
    unnamed = ~indexes.astype(bool)
    if stated is None and unnamed.all():
        raise RefusedError(
            "it does not say which index its swaps are on; give --index sofr or --index fed_funds"
        )
    indexes[unnamed] = stated
    return indexes


def _swaps(table: Table) -> Iterator[Rows]:
    dates, indexes = table.observation_dates(DATE), _indexes(table)
    is_basis = np.array([str(index).endswith("basis") for index in indexes], dtype=bool)
    [rates] = rates_pct(table, [_RATE], dates, may_be_small=is_basis)
    columns = {
        "date": dates,
        "rate_index": indexes,
        "tenor": table.parse(_TENOR, cells.tenor),
        "rate_pct": rates,
    }
    yield Rows(raw.swap_rates, {**columns, "source": "user", "precedence": _PRECEDENCE}, np.isfinite(rates))


def _cds(table: Table) -> Iterator[Rows]:
    spreads = spreads_bp(table, _SPREAD)
    columns = {
        "date": table.observation_dates(DATE),
        "tenor": table.parse(_TENOR, cells.tenor),
        "spread_bp": spreads,
    }
    yield Rows(raw.cds_spreads, columns, np.isfinite(spreads))


def _par_yields(table: Table) -> Iterator[Rows]:
    dates = table.observation_dates(DATE)
    [rates] = rates_pct(table, [f"paryieldpct paryield {_RATE}"], dates)
    columns = {"date": dates, "tenor": table.parse(_TENOR, cells.tenor), "par_yield_pct": rates}
    yield Rows(raw.par_yields, columns, np.isfinite(rates))


def _special_repo(table: Table) -> Iterator[Rows]:
    dates = table.observation_dates(DATE)
    [rates] = rates_pct(table, [f"{_SPECIAL} {_RATE}"], dates)
    columns = {"date": dates, "cusip": table.parse(_CUSIP, cells.cusip), "special_rate_pct": rates}
    yield Rows(raw.special_repo, columns, np.isfinite(rates))


def _security_type(cell: str) -> str:
    words = cells.code(cell).replace("strips", "strip").replace("-", "_").split("_")
    for name in reversed(_SECURITY_TYPES):
        if name in words:
            return name
    raise ValueError(f"is not one of {', '.join(_SECURITY_TYPES)}")


def _strip_type(cell: str) -> str | None:
    return next((kind for kind in ("interest", "principal") if kind in cell.lower()), None)


def _price(table: Table, names: Names) -> Column:
    values = table.numbers(names, 0, 300, is_price=True)
    return np.where(values > 0, values, np.nan)


def _prices(table: Table) -> Iterator[Rows]:
    bid, ask, price = _price(table, _BID), _price(table, _ASK), _price(table, _PRICE)
    table.reject(np.isnan(price) & (np.isnan(bid) != np.isnan(ask)), "has a bid or an ask, but not both")
    table.reject(np.isnan(price) & (bid > ask + 1), "has a bid more than a point above its ask")
    price = np.where(np.isnan(price), ((bid + ask) / 2).round(10), price)
    coupon = table.numbers("couponpct coupon cpn", 0, 25)
    if 0 < np.nanmax(coupon, initial=0) < 0.125:  # below the lowest coupon that Treasury sets
        coupon = (100 * coupon).round(8)
    columns = {
        "date": table.observation_dates(DATE),
        "cusip": table.parse(_CUSIP, cells.cusip),
        "clean_price": price,
        "source": "user",
        "is_provisional": False,
        "security_type": table.parse("securitytype", _security_type),
        "strip_type": table.parse("striptype securitytype", _strip_type),
        "coupon_pct": coupon,
        "maturity_date": table.dates("maturitydate maturity"),
        "precedence": _PRECEDENCE,
    }
    yield Rows(raw.prices, columns, np.isfinite(price))


def _series(table: Table) -> Iterator[Rows]:
    values = table.numbers("value", -1e18, 1e18)
    if table.grid.is_encoding_guessed:
        garbled = np.array(
            [not cell.strip("\xa0 ").isascii() for cell in table.cells("series seriesid")], dtype=bool
        )
        table.reject(garbled, "is in an unknown code page; save the file as UTF-8", "series seriesid")
    columns = {"date": table.dates(DATE), "series": table.parse("series seriesid", cells.code), "value": values}
    yield Rows(raw.series, {**columns, "precedence": _PRECEDENCE}, np.isfinite(values))


def _named(table: Table, feed: Feed) -> bool:
    return table.context.clues.feed == feed


def _looks_like_swaps(table: Table) -> bool:
    by_name = _named(table, "swaps") or (
        table.context.clues.rate_index is not None and table.context.clues.feed is None
    )
    return table.has("rateindex swaprate") or _has_tickers(table) or by_name or _names_an_index(table)


def _names_an_index(table: Table) -> bool:
    return table.context.options.index is not None or any(map(index_in, table.cells(_INDEX)[:50]))


def _looks_like_cds(table: Table) -> bool:
    is_plain = table.has("spreadbp spreadbps cdsspread cdsspreadbp") and not _looks_like_swaps(table)
    return is_plain or _named(table, "cds")


def _looks_like_specials(table: Table) -> bool:
    return table.has(_SPECIAL) or _named(table, "special_repo")


def _looks_like_prices(table: Table) -> bool:
    return table.has(f"cleanprice price {_BID}") or _named(table, "prices")


LAYOUTS = (
    Layout("swaps", [_TENOR, _RATE], _swaps, _is("swaps", _looks_like_swaps)),
    Layout("cds", [_TENOR, _SPREAD], _cds, _is("cds", _looks_like_cds)),
    Layout("par_yields", [_TENOR, "paryieldpct paryield"], _par_yields),
    Layout("par_yields", [_TENOR, _RATE], _par_yields, _is("par_yields", lambda table: False)),
    Layout(
        "special_repo",
        [_CUSIP, f"{_SPECIAL} {_RATE}"],
        _special_repo,
        _is("special_repo", _looks_like_specials),
    ),
    Layout("prices", [_CUSIP, _BID, _ASK], _prices),
    Layout("prices", [_CUSIP, _PRICE], _prices, _is("prices", _looks_like_prices)),
    Layout("series", [DATE, "series seriesid", "value"], _series),
)
