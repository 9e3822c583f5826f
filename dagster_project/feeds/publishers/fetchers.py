"""Every public feed. A name here is also its switch in the `feeds` settings."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import sqlalchemy as sa

from dagster_project.feeds.publishers import (
    auctions,
    buybacks,
    dtcc,
    eris,
    fed_holdings,
    federal_reserve,
    fedinvest,
    fiscal_data,
    fred,
    new_york_fed,
    par_yields,
    real_par_yields,
    tips,
)
from dagster_project.feeds.publishers.fetching import Request, Window
from models import raw


class Fetcher(NamedTuple):
    name: str
    requests: Callable[[Window], Iterable[Request]]
    tables: Sequence[sa.Table]
    description: str


_DEBT = [raw.amounts_outstanding, raw.stripped_amounts, raw.debt_totals]

FETCHERS = (
    Fetcher("auctions", auctions.requests, [raw.auctions], "TreasuryDirect's auctions, else Fiscal Data's."),
    Fetcher("prices", fedinvest.requests, [raw.prices], "FedInvest's daily prices."),
    Fetcher("par_yields", par_yields.requests, [raw.par_yields], "Treasury's par yield curve."),
    Fetcher("repo", new_york_fed.rate_requests, [raw.repo_rates], "The New York Fed's reference rates."),
    Fetcher("lending", new_york_fed.lending_requests, [raw.securities_lending], "The New York Fed's lending."),
    Fetcher("dtcc", dtcc.requests, [raw.swap_trades], "DTCC's public reports of swap trades."),
    Fetcher("eris", eris.requests, [raw.swap_rates], "Eris's SOFR curve, if switched on."),
    Fetcher("fred", fred.requests, [raw.series], "The FRED series named in the settings."),
    Fetcher("fed_curve", federal_reserve.requests, [raw.series], "The Federal Reserve Board's fitted curve."),
    Fetcher("debt", fiscal_data.requests, _DEBT, "The Monthly Statement of the Public Debt."),
    Fetcher("tips", tips.requests, [raw.reference_cpi, raw.tips_terms], "The reference CPI and terms of TIPS."),
    Fetcher("real_par_yields", real_par_yields.requests, [raw.real_par_yields], "Treasury's real par yields."),
    Fetcher("buybacks", buybacks.requests, [raw.buyback_operations, raw.buybacks], "Treasury's buybacks."),
    Fetcher(
        "fed_holdings", fed_holdings.requests, [raw.fed_holdings, raw.series], "The Federal Reserve's holdings."
    ),
)
