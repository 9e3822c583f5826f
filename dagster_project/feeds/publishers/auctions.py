"""Auctions from TreasuryDirect and Fiscal Data, under the field names of before and after October 2026."""

import datetime as dt
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from dagster_project.errors import DownloadError
from dagster_project.feeds.publishers import fiscal_data
from dagster_project.feeds.publishers.client import Client
from dagster_project.feeds.publishers.fetching import Period, Request, Window, months, years
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.layout import Layout
from dagster_project.feeds.reading.table import Column, Rows, Table
from models import raw

_AUCTION_DATE = "auctiondate competitiveauctionclosedate compauctionclosedate"
_DATES = {
    "announcement_date": "announcementdate announcemtdate",
    "issue_date": "issuedate",
    "original_issue_date": "originalissuedate",
    "dated_date": "dateddate",
    "original_dated_date": "originaldateddate",
    "first_coupon_date": "firstinterestpaymentdate firstintpaymentdate",
    "maturity_date": "maturitydate",
    "index_determination_date": "frnindexdeterminationdate indexdeterminationdate",
}
_RATES = {
    "coupon_pct": "interestrate intrate",
    "high_yield_pct": "highyield",
    "high_discount_rate_pct": "highdiscountrate highdiscntrate highrate",
    "high_investment_rate_pct": "highinvestmentrate investmentrate",
    "index_determination_rate_pct": "frnindexdeterminationrate indexdeterminationrate",
}
_SPREADS = {"spread_bp": "spread", "high_discount_margin_bp": "highdiscountmargin highdiscntmargin"}
_AMOUNTS = {
    "offering_usd": "offeringamount offeringamt",
    "tendered_usd": "totaltendered grandtotalparrecognized grandtotalparrecog",
    "accepted_usd": "totalaccepted grandtotalparawarded",
    "soma_accepted_usd": "somaaccepted somanoncompetitiveparawarded somanoncompparawarded",
    "dealer_usd": "primarydealeraccepted primarydealerscompetitiveparawarded primdealcompparawarded",
    "direct_usd": "directbidderaccepted directbidderscompetitiveparawarded dirbidcompparawarded",
    "indirect_usd": "indirectbidderaccepted indirectbidderscompetitiveparawarded indirbidcompparawarded",
}
_FLAGS = {"is_reopening": "reopening", "is_callable": "callable"}
# Flags that the newer web downloads write into the security type instead.
_TYPE_FLAGS = {
    "is_frn": ("frn", "floatingrate"),
    "is_tips": ("tips", "tips inflationprotected inflationindexsecurity"),
    "is_cash_management": ("cmb", "cashmanagementbillcmb cashmanagementbill"),
}
_PRICE, _COVER = "priceper100 highprice", "bidtocoverratio"
_BASE_CPI = "referencecpionoriginaldateddate refcpiondateddate refcpionorigdateddate"
_FULL_RESULTS_SINCE = np.datetime64("2010-01-01")


def _listed_type(cell: str) -> str:
    words = cell.lower().split()
    for word, listed in (
        ("bill", "bill"),
        ("cmb", "bill"),
        ("bond", "bond"),
        ("note", "note"),
        ("frn", "note"),
        ("tips", "note"),
    ):
        if word in words:
            return listed
    raise ValueError("is not a bill, note or bond")


def _is_long(cell: str) -> bool:
    return cell.lower() == "long"


def _term(cell: str) -> str:
    return " ".join(cell.title().split())


def _type_flags(table: Table) -> dict[str, Column]:
    types = [cell.lower().split() for cell in table.cells("securitytype")]
    named = {word: np.array([word in words for words in types], dtype=bool) for word, _ in _TYPE_FLAGS.values()}
    types_tell = any(mask.any() for mask in named.values())
    return {
        column: named[word] if types_tell and not table.has(names) else table.parse(names, cells.flag)
        for column, (word, names) in _TYPE_FLAGS.items()
    }


def _accrued_per_100(table: Table, tips_results: Column) -> Column:
    """For TIPS, with inflation. The old names say their unit, and the new ones have a field for it."""
    old = per_100, per_1000, adjusted_per_1000 = (
        "accruedinterestper100 accruedintper100",
        "accruedinterestper1000 accruedintper1000",
        "adjustedaccruedinterestper1000 adjaccruedintper1000",
    )
    new = unit, plain, adjusted = (
        "accruedinterestperamount accruedintperamount",
        "accruedinterest accruedint",
        "adjustedaccruedinterest adjaccruedint",
    )
    is_new = any(map(table.has, new))
    table.may_lack(*(old if is_new else new))
    table.expect_values(adjusted if is_new else adjusted_per_1000, tips_results)
    amount = table.numbers(unit, 0, 1e6)
    amount = np.where(amount > 0, amount, np.nan)
    accrued = np.full(len(table), np.nan)
    for names, face in (
        (per_100, 100),
        (adjusted_per_1000, 1000),
        (per_1000, 1000),
        (adjusted, amount),
        (plain, amount),
    ):
        given = table.numbers(names, 0, 20 if names == per_100 else 200)
        accrued = np.where(np.isnan(accrued), given * 100 / face, accrued)
    return accrued.round(12)


def _parse(table: Table) -> Iterator[Rows]:
    rates = (_RATES[column] for column in ("coupon_pct", "high_yield_pct", "high_discount_rate_pct"))
    table.expect(_PRICE, *rates, *_SPREADS.values(), _TYPE_FLAGS["is_frn"][1], _TYPE_FLAGS["is_tips"][1])
    table.expect(
        _DATES["dated_date"], _FLAGS["is_reopening"], _AMOUNTS["offering_usd"], _AMOUNTS["accepted_usd"]
    )
    columns = {
        "cusip": table.parse("cusip", cells.cusip),
        "auction_date": table.dates(_AUCTION_DATE),
        "listed_type": table.parse("securitytype", _listed_type),
        "security_term": table.parse("securityterm", _term),
        **{column: table.dates(names) for column, names in _DATES.items()},
        **{column: table.numbers(names, -10, 25) for column, names in _RATES.items()},
        **{column: (100 * table.numbers(names, -5, 5)).round(8) for column, names in _SPREADS.items()},
        **{column: table.numbers(names, 0, 1e13) for column, names in _AMOUNTS.items()},
        **{column: table.parse(names, cells.flag) for column, names in _FLAGS.items()},
        **_type_flags(table),
        "has_long_first_coupon": table.parse(
            "firstinterestperiod firstinterestpaymentlength firstintperiod firstintpaymentlength", _is_long
        ),
        "price": table.numbers(_PRICE, 1, 300),
        "bid_to_cover": table.numbers(_COVER, 0, 999),
        "principal_strip_cusip": table.parse("corpuscusip", str.upper),
        "base_cpi": table.numbers(_BASE_CPI, 0, 999),
        "index_ratio": table.numbers("indexratioonissuedate", 0, 9),
    }
    results = np.isfinite(columns["price"]) & (columns["auction_date"] >= _FULL_RESULTS_SINCE)
    tips_results = results & columns["is_tips"].astype(bool)
    columns["accrued_interest"] = _accrued_per_100(table, tips_results)
    table.expect_values(_BASE_CPI, tips_results)
    for names in (_COVER, *_AMOUNTS.values()):
        table.expect_values(names, results)
    table.may_lack(_DATES["first_coupon_date"])  # the new names have none
    in_order = (columns["auction_date"] <= columns["issue_date"]) & (
        columns["issue_date"] < columns["maturity_date"]
    )
    table.reject(~in_order, "needs an auction date, an issue date and a maturity date, in that order")
    yield Rows(raw.auctions, columns)


LAYOUT = Layout(
    "auctions",
    ["cusip", _AUCTION_DATE, "issuedate", "maturitydate", "securitytype"],
    _parse,
    is_publishers=True,
)

_FIRST_AUCTION = dt.date(1979, 10, 31)
_ANNOUNCED_AHEAD = dt.timedelta(21)
_OLD_FISCAL_DATA_ENDS, _NEW_FISCAL_DATA_STARTS = dt.date(2026, 10, 22), dt.date(2025, 12, 29)


def _from_treasury_direct(date_field: str, client: Client, period: Period) -> list[bytes]:
    query = {
        "format": "json",
        "startDate": period.first_day,
        "endDate": period.last_day,
        "dateFieldName": date_field,
    }
    return [client.get("treasury_direct", "securities/search", query)]


def _from_fiscal_data(client: Client, period: Period) -> list[bytes]:
    fields = {}
    if period.first_day <= _OLD_FISCAL_DATA_ENDS:
        fields["auctions_query"] = "auction_date"
    if period.last_day >= _NEW_FISCAL_DATA_STARTS:
        fields["treasury_securities_auctions_v2"] = "comp_auction_close_date"
    tables = {f"v1/accounting/od/{table}": field for table, field in fields.items()}
    return fiscal_data.pages_of_versions(client, tables, period, "cusip")


def requests(window: Window) -> Iterator[Request]:
    """All auctions, whatever the window's start, since old securities' terms come from them."""
    sources: list[Callable[[Client, Period], list[bytes]]] = [
        partial(_from_treasury_direct, "competitiveAuctionCloseDate"),
        partial(_from_treasury_direct, "auctionDate"),
        _from_fiscal_data,
    ]

    def download(period: Period, client: Client) -> list[bytes]:
        failures = []
        for source in list(sources):
            try:
                return source(client, period)
            except DownloadError as error:
                failures.append(str(error))
                sources.append(sources.pop(0))  # the next request starts with one that may work
        raise DownloadError("; ".join(dict.fromkeys(failures)))

    # This year comes by month, so that a day's run does not fetch all of it again.
    new_year, last_day = window.today.replace(month=1, day=1), window.last_day + _ANNOUNCED_AHEAD
    for period in [
        *months(new_year, last_day),
        *years(_FIRST_AUCTION, min(last_day, new_year - dt.timedelta(1))),
    ]:
        out_by = period.first_day + dt.timedelta(7)  # bills are sold every week
        yield Request(f"{period.label}.json", "auctions", partial(download, period), period.last_day, out_by)
