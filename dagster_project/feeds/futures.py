"""A user's futures prices: one row a quote, or a terminal's columns for each contract."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import cells, contracts
from dagster_project.feeds.reading.grid import Grid
from dagster_project.feeds.reading.instruments import is_ticker
from dagster_project.feeds.reading.layout import DATE, Layout, table_below
from dagster_project.feeds.reading.qualifiers import mids
from dagster_project.feeds.reading.table import Column, Context, Rows, Table
from dagster_project.feeds.reading.wide import QUOTE, dated_columns, first_data_row
from dagster_project.feeds.user_prices import CUSIP
from models import raw

_CONTRACT = "contract contractcode symbol ticker code product security"
_MONTH = "deliverymonth contractmonth month currentcontractmonthyr futmonthyr"
_PRICE = f"futuresprice settle settleprice settlementprice pxsettle price {QUOTE}"
_LOWEST, _HIGHEST = 40, 300
_LONGEST_LISTED_MONTHS = 24


def _delivery_months(table: Table, dates: Column, tickers: list[contracts.Ticker | None]) -> Column:
    """A short year is the first from the year before the quote that ends in those digits."""
    stated, coded = table.parsed(_MONTH, contracts.delivery_month), [own and own.month for own in tickers]
    quoted = dates.astype("datetime64[M]")
    earliest = quoted.astype("datetime64[Y]").astype(float) + 1969

    def months(given: Sequence[contracts.Month | None]) -> Column:
        year, span, month = np.array([own or (np.nan,) * 3 for own in given], dtype=float).reshape(-1, 3).T
        return np.asarray(12 * (earliest + (year - earliest) % span - 1970) + month - 1)

    own, of_code = months(stated), months(coded)
    table.reject(np.abs(own - of_code) > 0, "is not the month that the contract's code names", _MONTH)
    found = np.where(np.isnan(own), of_code, own)
    ahead = found - quoted.astype(float)
    table.reject(
        (ahead < -1) | (ahead > _LONGEST_LISTED_MONTHS), "is for a contract that did not trade that day"
    )
    return np.where(np.isnat(dates), np.nan, found).astype("datetime64[M]").astype("datetime64[D]")


def _prices(table: Table) -> Column:
    texts, option = table.cells(_PRICE), table.context.options.prices_as
    if option in ("discount", "yield"):
        raise RefusedError(f"futures have prices, so --prices-as {option} does not apply")
    if option == "32nds":
        parts = (cells.clean(text).replace(",", ".").partition(".") for text in texts)
        texts = tuple(
            f"{whole}'{part:0<3}" if whole.isdigit() else whole + point + part for whole, point, part in parts
        )
        table.rewrite(_PRICE, texts)
    exchange = table.parse(_PRICE, contracts.exchange_price).astype(float)
    table.rewrite(
        _PRICE, [text if np.isnan(own) else repr(float(own)) for text, own in zip(texts, exchange, strict=True)]
    )
    prices = table.numbers(_PRICE, _LOWEST, _HIGHEST, is_price=True)
    given = np.unique(prices[np.isfinite(prices)])
    is_a_tick = np.abs(given - np.rint(128 * given) / 128) < 6e-4
    if not option and len(given) >= 5 and (given % 1 < 0.32).all() and is_a_tick.mean() < 0.6:
        raise RefusedError(
            "its prices may be 32nds after a point; give --prices-as 32nds or --prices-as decimal"
        )
    return prices


def _parse(table: Table) -> Iterator[Rows]:
    quoted = zip(table.cells(_PRICE), table.cells(_MONTH), strict=True)
    # A terminal gives no month on a day without trading, though it may repeat a price.
    table.keep_only(
        np.array([not cells.is_missing(price) and ".NA." not in month for price, month in quoted], dtype=bool)
    )
    dates, tickers = table.observation_dates(DATE), table.parsed(_CONTRACT, contracts.ticker)
    if not table.has(_MONTH) and not any(own and own.month for own in tickers):
        raise RefusedError("it names no delivery month; add a column delivery_month, or use codes such as TYZ4")
    key = {
        "date": dates,
        "contract": np.array([own and own.contract for own in tickers], dtype=object),
        "delivery_month": _delivery_months(table, dates, tickers),
    }
    prices = mids(table, list(key.values()), _prices(table))
    yield Rows(raw.futures_prices, {**key, "price": prices})


def _looks_like_futures(table: Table) -> bool:
    if table.context.options.feed == "futures":
        return True
    is_named = table.has("contract") and table.has(_MONTH)
    first = table.column_at(table.position(_CONTRACT) or 0)[:200]
    return not table.has(CUSIP) and (is_named or any(map(contracts.is_surely_futures, first)))


LAYOUT = Layout(
    "futures", [_CONTRACT, _PRICE], _parse, _looks_like_futures, is_offered=False, has_qualifiers=True
)


def _blocks(headings: list[list[str]]) -> Iterator[tuple[str, range]]:
    """Each contract, and the columns from its ticker to the next."""
    starts = {}
    for place, above in enumerate(headings):
        tickers = [cell for cell in above if contracts.is_surely_futures(cell) or is_ticker(cell)]
        if tickers:
            starts[place] = tickers[-1].strip()
    for start, end in zip(starts, [*list(starts)[1:], len(headings)], strict=True):
        yield starts[start], range(start, end)


def side_by_side(grid: Grid, context: Context) -> Table | None:
    """As one row a quote. A contract has one column, or several that are told apart by their fields' names."""
    start = first_data_row(grid)
    if start is None or not any(contracts.is_surely_futures(cell) for row in grid.rows[:start] for cell in row):
        return None
    headings = [
        [cell for cell in column if cell.strip()] for column in zip_longest(*grid.rows[:start], fillvalue="")
    ]
    fields = [cells.header_name(above[-1]) if above else "" for above in headings]
    dated = dated_columns(grid, start, headings, context.options)
    source = table_below(grid, ["heading"] * len(headings), start, context, is_publishers=True)
    table, unread = Table(("date", "contract", "month", "price"), [], [], grid, context), []
    for name, block in _blocks(headings):
        named = {fields[place]: place for place in block}
        price, month = (
            next((named[field] for field in names.split() if field in named), None)
            for names in (_PRICE, _MONTH)
        )
        if price is None:  # the ticker heads its own column, or that of the dates beside it
            price = next(
                (place for place in block[:2] if place not in dated and headings[place][-1:] in ([], [name])),
                None,
            )
        if price is None or not contracts.is_surely_futures(name):
            unread.append(name)
            continue
        if month is None and contracts.ticker(name).month is None:
            raise RefusedError(
                f"{name} names no delivery month; export CURRENT_CONTRACT_MONTH_YR beside its price"
            )
        day = max(
            (place for place in dated if place < price and fields[place] not in _MONTH.split()),
            default=dated[0],
        )
        months = ("",) * len(source) if month is None else source.column_at(month)
        table.failures |= {len(table) + row: reason for row, reason in source.failures.items()}
        table.rows += zip(
            source.column_at(day), [name] * len(source), months, source.column_at(price), strict=True
        )
        table.row_numbers = [*table.row_numbers, *source.row_numbers]
    table.notes += [f"columns not read: {', '.join(unread)}"] if unread else []
    return table if len(table) else None
