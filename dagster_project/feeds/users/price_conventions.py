"""Numbers in a price column that are no decimal prices: 32nds after the point, discount rates and yields."""

from typing import NamedTuple

import numpy as np

import pricing
from dagster_project.feeds.reading.table import Column, Names, Table
from dagster_project.read_options import PricesAs

YIELD = "askedyield askyield ytmask yieldpct yield ytm yieldtomaturity yld"
# No bill, note or bond has been worth less, and no rate has been more.
_LOWEST_PRICE = 25
# A printed yield is rounded, and its settlement day may differ from ours.
_YIELD_TOLERANCE_PCT = 0.006


class Terms(NamedTuple):
    """Each row's security, with NaN or NaT for what is unknown."""

    coupon_pct: Column
    maturity_date: Column
    settlement_date: Column
    is_bill: Column
    may_be_strip: Column

    @property
    def are_known(self) -> Column:
        return np.isfinite(self.coupon_pct) & (self.maturity_date > self.settlement_date)

    def flows(self, rows: Column) -> pricing.CashFlows:
        return pricing.cash_flows(*(column[rows] for column in self[:3]), is_bill=self.is_bill[rows])


def _from_32nds(quotes: Column) -> Column:
    """99.162 is 99 and 16 2/8 thirty-seconds. NaN where the digits cannot be that."""
    whole, digits = np.floor(quotes), (quotes % 1 * 1000).round(4)
    fits = (digits % 1 == 0) & (digits < 320) & (digits % 10 < 8)
    return np.where(fits, whole + (digits // 10 + digits % 10 / 8) / 32, np.nan)


def converted(quotes: Column, convention: PricesAs, terms: Terms) -> Column:
    """NaN where a row cannot be converted."""
    if convention in ("decimal", "32nds"):
        return quotes if convention == "decimal" else _from_32nds(quotes)
    prices, rows = np.full(len(quotes), np.nan), terms.are_known & (np.abs(quotes) < _LOWEST_PRICE)
    if convention == "discount":
        rows &= terms.is_bill
        prices[rows] = pricing.bill_price(quotes[rows], terms.settlement_date[rows], terms.maturity_date[rows])
    elif rows.any():
        prices[rows] = pricing.price_from_yield(terms.flows(rows), quotes[rows])
    return prices.round(10)


def too_low(quotes: Column, terms: Terms) -> Column:
    """Only long STRIPS are worth as little as a rate."""
    is_short = terms.maturity_date - terms.settlement_date < np.timedelta64(3000, "D")
    return (quotes < _LOWEST_PRICE) & (is_short | ~terms.may_be_strip)


def _yield_error(sides: list[Column], convention: PricesAs, terms: Terms, printed: Column) -> float:
    """How far the file's own yields usually are from those of its bids, asks or mids, read in that way."""
    prices, errors = [converted(quotes, convention, terms) for quotes in sides], [np.inf]
    for price in (*prices, np.mean(prices, axis=0)):
        if (rows := terms.are_known & np.isfinite(price + printed)).any():
            found = pricing.yield_from_price(terms.flows(rows), price[rows])
            errors.append(np.median(np.abs(found - printed[rows])))
    return float(np.nanmin(errors))


def _look_like_32nds(table: Table, names: Names, quotes: Column) -> bool:
    """A third of decimal prices fit by chance, and so do all of a security that stays near one whole number."""
    distinct = np.unique(quotes[quotes % 1 > 0])
    written = [cell.strip() for cell in table.cells(names) if cell.strip()]
    has_newspapers_zero = all(cell[-5:-4] == "." and cell.endswith("0") for cell in written)
    has_eighths = ((distinct * 1000).round() % 10 > 0).any()
    are_many = len(distinct) >= 4 and len(np.unique(np.floor(distinct))) > 1
    return bool(are_many or (len(distinct) >= 2 and has_newspapers_zero and has_eighths))


def convention_of(table: Table, names: Names, sides: list[Column], terms: Terms) -> PricesAs:
    """What the file proves. `sides` are its quotes, or its bids and asks, and `names` the first's column."""
    quotes = np.concatenate(sides)
    has_quote = np.isfinite(quotes)
    is_low = np.concatenate([too_low(side, terms) for side in sides])
    fitting: list[PricesAs]
    if is_low.sum() > has_quote.sum() / 2:
        are_bills = (terms.is_bill | ~np.isfinite(sides[0])).all()
        fitting, doubt = (
            ["discount", "yield"] if are_bills else ["yield"],
            "is too low for a price, and may be a rate",
        )
    elif has_quote.any() and np.isfinite(_from_32nds(quotes[has_quote & ~is_low])).all():
        fitting, doubt = ["decimal", "32nds"], "may have 32nds after its point"
    else:
        return "decimal"
    printed = (
        table.numbers(YIELD, -999, 999) if table.position(YIELD) != table.position(names) else sides[0] * np.nan
    )
    errors = sorted((_yield_error(sides, convention, terms, printed), convention) for convention in fitting)
    if errors[0][0] < _YIELD_TOLERANCE_PCT and (len(errors) == 1 or errors[1][0] > 3 * errors[0][0]):
        return errors[0][1]
    if "decimal" in fitting and not _look_like_32nds(table, names, quotes):
        return "decimal"
    row = int(np.argmax(has_quote)) % len(table)
    cell = f"{table.label(names)} {table.cells(names)[row].strip()!r}"
    raise table.ask(row, f"{cell} {doubt}", "prices_as", fitting)
