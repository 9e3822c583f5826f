"""A user's futures prices: one row a quote, or a terminal's columns for each contract."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import cells, contracts
from dagster_project.feeds.reading.choices import ask
from dagster_project.feeds.reading.defaults import TIME_ALONE, could_be_price, days_in, doubt_default, mostly
from dagster_project.feeds.reading.grid import Grid
from dagster_project.feeds.reading.instruments import is_ticker
from dagster_project.feeds.reading.layout import DATE, Layout, table_below, with_titles
from dagster_project.feeds.reading.options import columns_obeyed
from dagster_project.feeds.reading.qualifiers import mids, refuse_if_named_as_other
from dagster_project.feeds.reading.table import Column, Context, Rows, Table, header_names
from dagster_project.feeds.reading.wide import QUOTE, dated_columns, first_data_row
from dagster_project.feeds.users.user_prices import CUSIP
from models import raw

_CONTRACT = "contract contractcode symbol sym ticker code product security dsheader"
_MONTH = "deliverymonth contractmonth month currentcontractmonthyr futmonthyr mmy expiry expiration"
_SETTLE = "futuresprice settle settleprice settlementprice pxsettle"
_PRICE = f"{_SETTLE} price {QUOTE} latest"
_DATE = f"{DATE} bizdt datetime"
_TERMINALS_CODES = re.compile(r"PX_|(RX|OE|DU|WN|UXY)[HMUZ]\d", re.IGNORECASE)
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
    table.obeyed.add("prices_as")
    texts = tuple(re.sub(r"(?<=\d)s$", "", text.strip()) for text in texts)  # Barchart marks a settlement
    table.rewrite(_PRICE, texts)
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
        raise ask("its prices may be 32nds after a point", {"prices_as": "32nds"}, {"prices_as": "decimal"})
    if not table.has(_SETTLE):
        doubt_default(table, "futures_price", lambda column: could_be_price(column, prices))
    return prices


def _stated_ticker(table: Table) -> str | None:
    return table.context.options.ticker or table.context.clues.ticker


def _is_contract(cell: str) -> bool:
    return mostly([cell], contracts.ticker)


def _keep_quotes(table: Table) -> None:
    if table.has("sectyp"):  # the exchange's file of all its futures and options
        kinds = zip(table.cells("sectyp"), table.cells(_CONTRACT), strict=True)
        is_ours = [kind == "FUT" and _is_contract(code) for kind, code in kinds]
        table.keep_only(np.array(is_ours), "which are not Treasury futures")
    # A terminal gives no month on a day without trading, though it may repeat a price.
    quoted = zip(table.cells(_PRICE), table.cells(_MONTH), strict=True)
    has_price = np.array([not cells.is_missing(price) and ".NA." not in month for price, month in quoted], bool)
    table.keep_only(has_price, None if table.is_stacked else "which have no price")


def _dates(table: Table) -> Column:
    """Barchart heads its dates Time. The exchange's own reply puts the month first."""
    table.is_publishers |= table.has("dsheader")
    times = [] if table.has(_DATE) else [cells.clean(cell) for cell in table.cells("time")]
    if mostly(times, re.compile(r"\d{10}").fullmatch):
        raise RefusedError(
            "its times are in Unix seconds, which do not say the trading day; export them as dates"
        )
    if not days_in(["" if TIME_ALONE.fullmatch(time) else time for time in times]):
        return table.observation_dates(_DATE)
    if today := table.context.options.date or table.context.clues.date:  # a live quote has only its time
        table.rewrite("time", [str(today) if TIME_ALONE.fullmatch(time) else time for time in times])
    return table.dates("time")


def _tickers(table: Table) -> list[contracts.Ticker | None]:
    """Each row's own, or else the one of the file."""
    stated = _stated_ticker(table)
    if table.has(_CONTRACT):
        tickers = table.parsed(_CONTRACT, contracts.ticker)
        if stated and _is_contract(stated) and contracts.ticker(stated) in tickers:
            table.obeyed.add("ticker")
        return tickers
    if not table.context.options.ticker:
        doubt_default(table, "contract", lambda column: mostly(column, contracts.is_surely_futures))
    if not stated:
        raise ask("it does not say which futures contract it holds", {"ticker": "ZNZ24"})
    try:
        ticker = contracts.ticker(stated)
    except ValueError as error:
        raise RefusedError(f"{stated} {error}") from error
    table.obeyed.add("ticker")
    return [ticker] * len(table)


def _reject_the_buxl(table: Table) -> None:
    """On a terminal UB is the German contract, also where an export has dropped the word Comdty."""
    codes = table.cells(_CONTRACT) if table.has(_CONTRACT) else [_stated_ticker(table) or ""] * len(table)
    is_ub = np.array([bool(re.match(r"\s*UB[HMUZ\d]", code.upper())) for code in codes])
    if is_ub.any() and any(_TERMINALS_CODES.match(cell) for row in table.grid.rows[:200] for cell in row):
        table.reject(is_ub, "has UB, which on a terminal is the German Buxl; there the Ultra bond is WN")


def _parse(table: Table) -> Iterator[Rows]:
    _keep_quotes(table)
    if not len(table):
        return
    dates, tickers = _dates(table), _tickers(table)
    is_plain = table.has(_CONTRACT) and all(map(contracts.is_surely_futures, set(table.cells(_CONTRACT))))
    if not is_plain or any(own and own.contract == "UB" for own in tickers):
        refuse_if_named_as_other(table, "futures")
    _reject_the_buxl(table)
    if not table.has(_MONTH):
        if not (table.has(_CONTRACT) and all(own.month for own in tickers if own)):
            doubt_default(table, "delivery_month", lambda column: mostly(column, contracts.delivery_month))
        if any(tickers) and not any(own and own.month for own in tickers):
            kind = "is a rolling series, which " if any(own and own.is_rolling for own in tickers) else ""
            raise RefusedError(
                f"it {kind}names no delivery month; add a column delivery_month, or use codes such as TYZ4"
            )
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
    is_named = (table.has("contract") and table.has(_MONTH)) or table.has("sectyp")
    first = table.column_at(table.position(_CONTRACT) or 0)[:200]
    return not table.has(CUSIP) and (is_named or any(map(contracts.is_surely_futures, first)))


def _is_one_contract(table: Table) -> bool:
    """Its name, its title or an option says which."""
    is_dated = table.has(f"{_DATE} time {_MONTH}")
    names = [name for name in table.names if name]
    if not is_dated or table.has(f"{_CONTRACT} {CUSIP} tenor maturity") or len(set(names)) < len(names):
        return False
    is_told = table.context.options.ticker or table.context.options.feed == "futures"
    # Above several columns, a ticker is that of one of them.
    above = table.grid.rows[: table.row_numbers[0] if len(table) else 0]
    tickers = [cell for row in above for cell in row if contracts.is_surely_futures(cell) or is_ticker(cell)]
    return len(tickers) < 2 and bool(is_told or _is_contract(table.context.clues.ticker or ""))


LAYOUTS = (
    Layout("futures", [_CONTRACT, _PRICE], _parse, _looks_like_futures, is_offered=False, has_qualifiers=True),
    Layout("futures", [_PRICE], _parse, _is_one_contract, is_offered=False, has_qualifiers=True),
)


def _columns_by_ticker(headings: list[list[str]]) -> dict[str, list[int]]:
    """A ticker heads each of its columns, or the first of those up to the next ticker."""
    columns, name = dict[str, list[int]](), None
    for place, above in enumerate(headings):
        tickers = [cell.strip() for cell in above if contracts.is_surely_futures(cell) or is_ticker(cell)]
        if name := tickers[-1] if tickers else name:
            columns.setdefault(name, []).append(place)
    return columns


def side_by_side(grid: Grid, context: Context) -> Table | None:
    """As one row a quote. A contract has one column, or several that are told apart by their fields' names."""
    start = first_data_row(grid)
    if start is None or not any(contracts.is_surely_futures(cell) for row in grid.rows[:start] for cell in row):
        return None
    headings = [
        [cell for cell in column if cell.strip()] for column in zip_longest(*grid.rows[:start], fillvalue="")
    ]
    dated = dated_columns(grid, start, headings, context.options)
    fields = [header_names(above, context.options) for above in headings]
    is_month = [not set(own).isdisjoint(_MONTH.split()) for own in fields]
    source = table_below(grid, ["heading"] * len(headings), start, context, is_publishers=True)
    filled = ([cell for cell in row if cell.strip()] for row in grid.rows[:start])
    titled = with_titles(source.context, grid, (row[0] for row in filled if len(row) == 1))
    header = ("date", "contract", "month", "settle")
    table, unread = Table(header, [], [], grid, titled, notes=source.notes, is_stacked=True), []
    for name, block in _columns_by_ticker(headings).items():
        values = [place for place in block if place not in dated]
        price = next((place for field in _PRICE.split() for place in values if field in fields[place]), None)
        month = next((place for place in block if is_month[place]), None)
        if price is None:  # the ticker heads its own column, or that of the dates beside it
            own = (place for place in block[:2] if place in values and headings[place][-1:] in ([], [name]))
            price = next((place for place in own if len(values) == 1 or len(headings[place]) < 2), None)
        if price is None or not contracts.is_surely_futures(name):
            unread.append(name)
            continue
        if month is None and contracts.ticker(name).month is None:
            raise RefusedError(
                f"{name} names no delivery month, as it is a rolling series; download each contract, "
                "or on a terminal export CURRENT_CONTRACT_MONTH_YR beside its price"
            )
        day = max((place for place in dated if place < price and not is_month[place]), default=dated[0])
        months = ("",) * len(source) if month is None else source.column_at(month)
        table.failures |= {len(table) + row: reason for row, reason in source.failures.items()}
        table.rows += zip(
            source.column_at(day), [name] * len(source), months, source.column_at(price), strict=True
        )
        table.row_numbers = [*table.row_numbers, *source.row_numbers]
        table.obeyed |= columns_obeyed(context.options, [*headings[price], *headings[day]])
    table.notes += [f"columns not read: {', '.join(unread)}"] if unread else []
    return table if len(table) else None
