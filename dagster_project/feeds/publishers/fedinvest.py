"""Daily prices from Treasury's FedInvest."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from dagster_project.errors import DownloadError, RefusedError
from dagster_project.feeds.publishers.client import Client
from dagster_project.feeds.publishers.fetching import Request, Window, market_days
from dagster_project.feeds.reading import cells, numbers
from dagster_project.feeds.reading.dates import readings
from dagster_project.feeds.reading.layout import DATE, Layout
from dagster_project.feeds.reading.table import Rows, Table
from models import raw
from pricing import BOND_MARKET

HEADER = ("CUSIP", "SECURITY TYPE", "RATE", "MATURITY DATE", "CALL DATE", "BUY", "SELL", "END OF DAY")
TYPES = {f"marketbased{name}": name for name in ("bill", "note", "bond", "frn")} | {"tips": "tips"}
_PAGE_DATE = re.compile(
    r"Prices For:?\s*(?:([a-z]+\.? \d{1,2},? \d{4}|[\d/-]{8,10})|(\d{4}) ([a-z]+\.? \d{1,2}))", re.IGNORECASE
)
_PROVISIONAL, FINAL = 0, 1


def implied_header(row: Sequence[str]) -> Sequence[str] | None:
    """The CSV download has no header; this is it, if `row` is one of the download's."""
    for place, cell in enumerate(row[1 : len(row) - len(HEADER) + 2]):
        if cells.header_name(cell) in TYPES and any(readings(cells.clean(row[place + 3]))):
            return ("",) * place + HEADER + ("",) * (len(row) - len(HEADER) - place)
    return None


def _security_type(cell: str) -> str:
    if cells.header_name(cell) not in TYPES:
        raise ValueError("is not a type that FedInvest lists")
    return TYPES[cells.header_name(cell)]


def _day_of_page(text: str) -> dt.date | None:
    """From its heading, since its footer has another date."""
    heading = _PAGE_DATE.search(text)
    return readings(heading[1] or f"{heading[3]} {heading[2]}").mdy if heading else None


def _parse(table: Table) -> Iterator[Rows]:
    if day := _day_of_page(table.grid.title):
        table.context = table.context._replace(clues=table.context.clues._replace(date=day))
    elif table.grid.title and table.context.is_download and len(table):
        raise RefusedError("the page does not say which day its prices are for")
    asked, shown = table.context.options.date, table.grid.title and table.context.clues.date
    if asked and shown and asked != shown:
        raise RefusedError(f"the page holds the prices of {shown}, not of {asked}")
    if not len(table):
        return
    dates = table.observation_dates(DATE)
    buy, sell, close = (table.numbers(name, 0, 300) for name in ("buy", "sell", "endofday"))
    if not (sell > 0).any() and (len(table) > 20 or not BOND_MARKET.is_open(dates[:1])[0]):
        table.notes.append("the market was closed: there are no bids, and the prices are the day before's")
        table.is_void = True
        return
    if not table.has(DATE) and not BOND_MARKET.is_open(dates[:1])[0]:
        raise RefusedError(f"the market was closed on {dates[0]}, yet it has bids; give the right --date")
    kind = table.parse("securitytype", _security_type)
    rate = table.numbers("rate", -1, 25)
    # The CSV gives a fraction and the web page a percentage. An FRN's rate is not its spread.
    shown_in_percent = "%" in "".join(table.cells("rate")) and [
        numbers.unit_of(cell.strip()) for cell in table.cells("rate")
    ]
    in_percent = np.array(shown_in_percent, dtype=bool) | (np.nanmax(rate, initial=0) > 0.25)
    maturity = table.dates("maturitydate")
    if (maturity < dates).sum() > max(2, len(table) // 100):
        raise RefusedError(f"it lists securities that matured before {dates[0]}; give the right --date")
    is_final = close > 0
    price = np.where(is_final, close, buy)
    columns = {
        "date": dates,
        "cusip": table.parse("cusip", cells.cusip),
        "clean_price": price,
        "source": "fedinvest",
        "is_provisional": ~is_final,
        "security_type": kind,
        "coupon_pct": np.where(
            (kind == "frn") | (kind == "bill"), np.nan, np.where(in_percent, rate, rate * 100).round(8)
        ),
        "maturity_date": maturity,
        "call_date": table.dates("calldate"),
        "precedence": np.where(is_final, FINAL, _PROVISIONAL),
    }
    table.tell_of_rows((~(price > 0)).sum(), "which have no price")
    yield Rows(raw.prices, columns, keep=price > 0)


LAYOUT = Layout("prices", ["cusip", "securitytype", "buy", "sell", "endofday"], _parse, is_publishers=True)

_FIRST_DAY = dt.date(2008, 5, 1)
_FORM = "selectSecurityPriceDate"


def _token_in(page: bytes) -> dict[str, str]:
    """The form's hidden token. The client keeps the cookie that goes with it."""
    tags = (tag for tag in re.findall(rb"<input[^>]*>", page) if b"_csrf" in tag)
    value = re.search(rb"""value=["']([^"']+)""", next(tags, b""))
    return {"_csrf": value[1].decode(errors="replace")} if value else {}


def _page(session: dict[str, str], day: dt.date, client: Client) -> bytes:
    def submit() -> bytes:
        return client.post("fedinvest", _FORM, {"priceDate": day, "submit": "Show Prices", **session}, _FORM)

    if session:
        with suppress(DownloadError):  # the token may have expired
            return submit()
    session.clear()
    session.update(_token_in(client.get("fedinvest", _FORM)))
    if not session:
        raise DownloadError("FedInvest's form has no _csrf token")
    return submit()


def _download(session: dict[str, str], day: dt.date, today: dt.date, client: Client) -> list[bytes]:
    """As a browser does: the day's page, and then its CSV. The page has the same prices if that fails."""
    page = _page(session, day, client)
    session.update(_token_in(page))
    shown = _day_of_page(page.decode(errors="replace"))
    # The CSV has no date, so it is not asked for after the date form, or after another day's page.
    if shown != day and (shown or b'name="priceDate"' in page):
        if day < today and not shown:
            raise DownloadError("FedInvest showed its date form again, and no prices")
        return [page] if day < today else []
    form = {"priceDateDay": day.day, "priceDateMonth": day.month, "priceDateYear": day.year}
    with suppress(DownloadError):
        content = client.post(
            "fedinvest",
            "securityPriceDetail",
            {**form, "fileType": "csv", "csv": "CSV FORMAT", **session},
            _FORM,
        )
        if content.strip() and not content.lstrip().startswith(b"<"):
            return [content]
    return [page]


def requests(window: Window) -> Iterator[Request]:
    session: dict[str, str] = {}
    for day in market_days(max(window.first_day, _FIRST_DAY), window.last_day):
        download, is_past = partial(_download, session, day, window.today), window.is_past_market_day(day)
        out_by = day + dt.timedelta(1)  # they appear at about 1 pm
        yield Request(
            f"securityprice_{day}.csv", "prices", download, day, out_by, date=day, is_expected=is_past
        )
