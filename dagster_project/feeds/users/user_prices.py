"""A user's prices, one row a quote."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.clues import security_types_in
from dagster_project.feeds.reading.dates import readings
from dagster_project.feeds.reading.defaults import could_be_price, days_in, doubt_default
from dagster_project.feeds.reading.layout import DATE, Layout
from dagster_project.feeds.reading.qualifiers import SIDE, mids, treasury_cusips
from dagster_project.feeds.reading.table import Column, Names, Rows, Table
from dagster_project.feeds.reading.wide import QUOTE
from dagster_project.feeds.users.matching import matched, no_coupons, strip_type
from dagster_project.feeds.users.price_conventions import YIELD, Terms, convention_of, converted, too_low
from dagster_project.read_options import PricesAs
from models import raw
from pricing import BOND_MARKET

CUSIP = "cusip isin cusip9 cusip8 cusipstate"
_DESCRIPTION = "description security securitydescription name symbol ticker id identifier"
_PRICE = f"cleanprice price {QUOTE}"
_BID = "bid pricebid bidprice pxbid bidpricequantitymin"
_ASK = "ask asked priceask askprice askedprice pxask offer askpricequantitymin"
_DISCOUNT = "discountratepct discountrate discount"
_COUPON, _MATURITY = "couponpct coupon cpn couponrate cpnrate", "maturitydate maturity"
_SETTLEMENT = "settlementdate settledate settlement settle valuedate"
_SECURITY_TYPES = ("bill", "note", "bond", "frn", "tips", "strip")
_STRIPS_CUSIPS = ("912800", "912803", "912820", "912821", "912833", "912834")
_LONGEST_SETTLEMENT_DAYS = 31


def _security_type(cell: str) -> str:
    words = cells.code(cell).replace("strips", "strip").replace("-", "_").split("_")
    for name in reversed(_SECURITY_TYPES):
        if name in words:
            return name
    raise ValueError(f"is not one of {', '.join(_SECURITY_TYPES)}")


def _cusip_column(table: Table) -> Names | None:
    if table.has(CUSIP):
        return CUSIP
    for name in filter(table.has, _DESCRIPTION.split()):
        if any(re.search(r"912\w{5}", cell) for cell in table.column_at(table.names.index(name))[:200]):
            return name
    return None


def _could_settle(column: list[str], dates: Column, usual: Column) -> bool:
    for days in days_in(column):
        given = ~np.isnat(days)
        is_soon = (days >= dates) & (days <= dates + _LONGEST_SETTLEMENT_DAYS)
        if is_soon[given].mean() > 0.5 and (days != usual)[given].any():
            return True
    return False


def settlement_dates(table: Table, dates: Column, *, usually_same_day: bool = False) -> Column:
    option = table.context.options.settlement
    is_same_day = option == "same-day" if option else usually_same_day
    usual = dates if is_same_day else BOND_MARKET.add_days(dates, 1)
    given = table.dates(_SETTLEMENT)
    is_odd = (given < dates) | (given > dates + _LONGEST_SETTLEMENT_DAYS)
    table.reject(is_odd, "is before the price's date, or over a month after it", _SETTLEMENT)
    if not (option or table.has(_SETTLEMENT)):
        confirming = {"settlement": "same-day" if is_same_day else "next-day"}
        doubt_default(table, "settlement_date", lambda column: _could_settle(column, dates, usual), confirming)
    settlement: Column = np.where(np.isnat(given), usual, given)
    table.obeyed |= {"settlement"} if (settlement == usual).any() else set()
    return settlement


def _terms(cusips: Column, kinds: Column, coupon: Column, maturity: Column, settlement: Column) -> Terms:
    texts = cusips.astype(str)
    is_bill = (kinds == "bill") | np.char.startswith(texts, "91279")
    is_strip = (kinds == "strip") | (coupon == 0) | np.isin(texts.astype("U6"), _STRIPS_CUSIPS)
    return Terms(np.where(is_bill | is_strip, 0, coupon), maturity, settlement, is_bill, is_strip & ~is_bill)


def _completed(table: Table, cusips: Column, terms: Terms) -> Terms:
    """With the terms that the file lacks taken from the warehouse."""
    if terms.are_known.all():
        return terms
    known = table.context.known_terms().set_index("cusip").reindex(cusips)
    known = known.where(known.security_type != "frn")
    return terms._replace(
        coupon_pct=np.where(np.isnan(terms.coupon_pct), known.coupon_pct.to_numpy(float), terms.coupon_pct),
        maturity_date=np.where(
            np.isnat(terms.maturity_date),
            pd.to_datetime(known.maturity_date).to_numpy("datetime64[D]"),
            terms.maturity_date,
        ),
        is_bill=terms.is_bill | (known.security_type == "bill").to_numpy(),
    )


def _stated_conventions(table: Table, names: Names) -> Column:
    """For each row, what a quote type, an option or the header says that its number is, or None."""
    by_header: dict[Names, PricesAs] = {_DISCOUNT: "discount", YIELD: "yield"}
    stated = np.full(len(table), table.context.options.prices_as or by_header.get(names), dtype=object)
    kinds = np.char.lower(np.array(table.cells(SIDE), dtype=str))
    for word, convention in (("yield", "yield"), ("ytm", "yield"), ("discount", "discount")):
        stated[np.char.find(kinds, word) >= 0] = convention
    return stated


def _clean_prices(table: Table, cusips: Column, terms: Terms) -> Column:
    names = next(names for names in (_PRICE, _BID, _DISCOUNT, YIELD) if table.has(names))
    columns = [names] * (names != _BID) + [_BID, _ASK] * (table.has(_BID) and table.has(_ASK)) or [_BID]
    stated = _stated_conventions(table, names)
    table.obeyed |= {"prices_as"} if table.context.options.prices_as in stated else set()
    lowest = -10 if {"discount", "yield"} & set(stated) else 0
    sides = [table.numbers(own, lowest, 300, is_price=True) for own in columns]
    if (is_open := ~stated.astype(bool)).any():
        unstated = [np.where(is_open & (side != 0), side, np.nan) for side in sides]
        is_traders = any(re.search(r"\d[-':]\d", cell) for cell in table.cells(names)[:200])  # as in 99-16
        stated[is_open] = "decimal" if is_traders else convention_of(table, names, unstated, terms)
    prices = [np.full(len(table), np.nan) for _ in sides]
    for convention in set(stated):
        is_rate, rows = convention in ("discount", "yield"), stated == convention
        known = _completed(table, cusips, terms) if is_rate else terms
        for price, side, own in zip(prices, sides, columns, strict=True):
            is_given = rows & np.isfinite(side) & (is_rate | (side != 0))
            price[is_given] = converted(side, convention, known)[is_given]
            lacks_terms = is_rate & (np.isnan(known.coupon_pct) | np.isnat(known.maturity_date))
            needs = "; add its coupon and maturity, or load its auction, and load this file again"
            table.reject(is_given & lacks_terms, f"cannot be read as {convention}{needs}", own)
            table.reject(is_given & np.isnan(price), f"cannot be read as {convention}", own)
            is_low = too_low(price, terms) & (table.context.options.prices_as != "decimal")
            table.reject(is_given & (is_low | (price <= 0)), "is too low for a price", own)
    price = prices[0] if len(prices) == 1 else _given_or_mid(table, prices)
    if names != _PRICE:
        field = "ask" if columns == [_BID] else "clean_price"
        doubt_default(table, field, lambda column: could_be_price(column, price, *sides[:1] * (field == "ask")))
    return price


def _given_or_mid(table: Table, prices: list[Column]) -> Column:
    *given, bid, ask = prices
    price = given[0] if given else np.full(len(table), np.nan)
    table.reject(np.isnan(price) & (np.isnan(bid) != np.isnan(ask)), "has a bid or an ask, but not both")
    table.reject(np.isnan(price) & (bid > ask + 1), "has a bid more than a point above its ask")
    return np.where(np.isnan(price), ((bid + ask) / 2).round(10), price)


def users_rows(table: Table, columns: dict[str, Column]) -> Rows:
    own = {"source": "user", "is_provisional": False, "is_trusted": table.context.options.trust}
    return Rows(
        raw.prices, {**columns, **own, "precedence": raw.USERS_PRECEDENCE}, np.isfinite(columns["clean_price"])
    )


def _prices(table: Table) -> Iterator[Rows]:
    dates, maturity = table.observation_dates(DATE), table.dates(_MATURITY)
    coupon = table.numbers(_COUPON, 0, 25)
    if 0 < np.nanmax(coupon, initial=0) < 0.125:  # below the lowest coupon that Treasury sets
        coupon = (100 * coupon).round(8)
    if names := _cusip_column(table):
        cusips = treasury_cusips(table, names, "prices")
    else:
        coupon = coupon if table.has(_COUPON) else no_coupons(table)
        cusips = matched(table, dates, coupon, maturity)
    kinds, settlement = table.parse("securitytype", _security_type), settlement_dates(table, dates)
    prices = _clean_prices(table, cusips, _terms(cusips, kinds, coupon, maturity, settlement))
    columns = {
        "date": dates,
        "cusip": cusips,
        "clean_price": mids(table, [dates, cusips], prices),
        "security_type": kinds,
        "strip_type": table.parse("striptype securitytype", strip_type),
        "coupon_pct": coupon,
        "maturity_date": maturity,
        "settlement_date": settlement,
    }
    yield users_rows(table, columns)


def _are_prices(table: Table) -> bool:
    is_named = (
        "prices" in (table.context.options.feed, table.context.clues.feed) or table.context.options.prices_as
    )
    return bool(is_named) or table.has(f"cleanprice price lastprice midprice {_BID} {_DISCOUNT} {YIELD}")


def _names_securities(table: Table) -> bool:
    position = table.position(_MATURITY)
    maturities = () if position is None else table.column_at(position)[:20]
    has_dates = any(any(readings(cells.clean(cell))) for cell in maturities)
    return _are_prices(table) and bool(
        _cusip_column(table) or (has_dates and (table.has(f"{_COUPON} {_BID}") or _says_kind(table)))
    )


def _says_kind(table: Table) -> bool:
    first = " | ".join(cell for row in table.rows[:20] for cell in row)
    return bool(table.context.clues.security_type or security_types_in(first))


LAYOUTS = (
    Layout("prices", [CUSIP, _BID, _ASK], _prices, has_qualifiers=True),
    Layout("prices", [CUSIP, f"{_PRICE} {_DISCOUNT} {YIELD}"], _prices, _are_prices, has_qualifiers=True),
    Layout(
        "prices",
        [f"{_DESCRIPTION} {_MATURITY}", f"{_PRICE} {_BID}"],
        _prices,
        _names_securities,
        has_qualifiers=True,
        is_offered=False,
    ),
)
