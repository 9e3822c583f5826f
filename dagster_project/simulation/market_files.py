"""Writes the simulated market in the layouts that the publishers and users have."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.simulation import curve_history, debt, futures, strip_quotes, tips
from dagster_project.simulation.simulated_market import Market
from dagster_project.store.intake.archive_user_files import SIMULATED_MARK

_SWAP_MONTHS = np.array([1, 2, 3, 6, 9, 12, 18, 24, 36, 48, 60, 84, 120, 144, 180, 240, 300, 360])
_PAR_MONTHS = (1, 3, 6, 12, 24, 36, 60, 84, 120, 240, 360)
_AWARDS = {"primaryDealerAccepted": 0.12, "directBidderAccepted": 0.15, "indirectBidderAccepted": 0.48}
_CDS_TENORS = ("6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "20Y", "30Y")


def _decimal(value: float, places: int = 6) -> str:
    return "" if pd.isna(value) else f"{value:.{places}f}"


def _stamp(day: Any) -> str:
    return "" if pd.isna(day) else f"{day:%Y-%m-%d}T00:00:00"


def _yes(flag: bool) -> str:
    return "Yes" if flag else "No"


def _term(sale: Any) -> str:
    if sale.security_type == "bill":
        return f"{sale.tenor:g}-Week"
    years, months = divmod(round((sale.maturity_date - sale.issue_date).days / 365.25 * 12), 12)
    return f"{years}-Year {months}-Month" if sale.is_reopening and months else f"{sale.tenor:g}-Year"


def auction_records(market: Market) -> Iterator[dict[str, str]]:
    """As TreasuryDirect gave them before October 2026."""
    sale: Any
    for sale in market.sales.itertuples():
        is_bill = sale.security_type == "bill"
        results = {
            "interestRate": _decimal(sale.coupon_pct),
            "spread": _decimal(sale.spread_bp / 100, 4),
            "pricePer100": _decimal(sale.price),
            "accruedInterestPer100": _decimal(sale.accrued_interest, 9),
            "highYield": "" if is_bill else _decimal(sale.high_rate_pct),
            "highDiscountRate": _decimal(sale.high_rate_pct) if is_bill else "",
            "highDiscountMargin": _decimal(sale.high_margin_bp / 100),
            "frnIndexDeterminationDate": _stamp(sale.index_determination_date),
            "refCpiOnDatedDate": _decimal(sale.base_cpi),
            "totalAccepted": _decimal(sale.offering_usd, 0),
            "somaAccepted": _decimal(market.planted.fed_share_pct / 100 * sale.offering_usd, 0),
            **{name: _decimal(share * sale.offering_usd, 0) for name, share in _AWARDS.items()},
            "totalTendered": _decimal(2.5 * sale.offering_usd, 0),
            "bidToCoverRatio": "2.500000",
        }
        yield {
            "cusip": sale.cusip,
            "securityType": sale.security_type.title() if sale.security_type in ("bill", "bond") else "Note",
            "securityTerm": _term(sale),
            "announcementDate": _stamp(sale.announcement_date),
            "auctionDate": _stamp(sale.auction_date),
            "issueDate": _stamp(sale.issue_date),
            "datedDate": _stamp(sale.dated_date),
            "maturityDate": _stamp(sale.maturity_date),
            "originalIssueDate": _stamp(sale.original_issue_date) if sale.is_reopening else "",
            "reopening": _yes(sale.is_reopening),
            "floatingRate": _yes(sale.security_type == "frn"),
            "tips": _yes(sale.security_type == "tips"),
            "offeringAmount": _decimal(sale.offering_usd, 0),
            **(results if sale.auction_date.date() <= market.planted.last_day else dict.fromkeys(results, "")),
        }


def price_files(market: Market) -> Iterator[tuple[str, str]]:
    """Each day and its FedInvest download."""
    prices = market.prices
    terms = prices.drop_duplicates("cusip").set_index("cusip")
    listed = ("MARKET BASED " + terms.security_type.str.upper()).replace("MARKET BASED TIPS", "TIPS")
    rate = (terms.coupon_pct.fillna(0) / 100).round(8).astype(str)
    start = terms.index + "," + listed + "," + rate + "," + terms.maturity_date.dt.strftime("%m/%d/%Y") + ",,"
    price, bid = (
        pd.Series([f"{value:.6f}" for value in values]) for values in (prices.price, prices.price - 0.01)
    )
    lines = prices.cusip.map(start) + price + "," + bid + "," + price + "\r\n"
    for day, own in lines.groupby(prices.date):
        yield f"{day:%Y-%m-%d}", "".join(own.tolist())


def par_yield_table(market: Market) -> pd.DataFrame:
    days = pricing.BOND_MARKET.days(market.days[0] - 800, market.days[-1])
    columns = {
        f"{months} Mo" if months < 12 else f"{months // 12} Yr": market.rates.par_yield_pct(
            days, months / 12
        ).round(2)
        for months in _PAR_MONTHS
    }
    return pd.DataFrame({"Date": pd.DatetimeIndex(days).strftime("%m/%d/%Y"), **columns})[::-1]


def repo_records(market: Market) -> Iterator[dict[str, Any]]:
    days = market.days[pricing.SOFR.is_open(market.days)]
    overnight = market.rates.overnight_pct(days)
    for day, rate in zip(days, overnight, strict=True):
        for name, spread, billions in (("SOFR", 0, 1500), ("TGCR", -0.02, 600), ("EFFR", 0.04, 95)):
            yield {
                "effectiveDate": str(day),
                "type": name,
                "percentRate": round(rate + spread, 2),
                "volumeInBillions": billions,
            }


def swap_table(market: Market) -> pd.DataFrame:
    tenors = [f"{months}M" if months % 12 else f"{months // 12}Y" for months in _SWAP_MONTHS]
    rates = pd.DataFrame(market.rates.swap_rate_pct(market.days, _SWAP_MONTHS / 12), market.days, tenors)
    indexes = {"sofr": rates, "fed_funds": rates + market.planted.fed_funds_spread_bp / 100}
    basis = {
        tenors[place]: market.rates.bill_basis_pct(market.days, int(months) // 3)
        for place, months in enumerate(_SWAP_MONTHS)
        if months % 3 == 0 and months <= 36
    }
    quotes = (
        pd.concat(indexes | {"bill_sofr_basis": pd.DataFrame(basis, market.days)})
        .stack()
        .dropna()
        .round(5)
        .rename_axis(["rate_index", "date", "tenor"])
    )
    return pd.DataFrame({"rate_pct": quotes}).reset_index()[["date", "rate_index", "tenor", "rate_pct"]]


def cds_table(market: Market) -> pd.DataFrame:
    # A flat curve that moves a little each day, since an unchanged one would count as stale.
    spread = market.planted.cds_bp + 0.2 * np.random.default_rng([market.planted.seed, 9]).standard_normal(
        len(market.days)
    )
    days = pd.DataFrame({"date": market.days, "spread_bp": spread.round(3)})
    return days.merge(pd.DataFrame({"tenor": _CDS_TENORS}), how="cross")[["date", "tenor", "spread_bp"]]


def special_repo_table(market: Market) -> pd.DataFrame:
    parts = []
    for cusip in market.prices.cusip[market.prices.security_type.isin(["note", "bond"])].unique():
        days, specialness = market.specialness_bp(cusip)
        rates = (market.rates.overnight_pct(days) - specialness / 100).round(4)
        parts.append(
            pd.DataFrame({"date": days, "cusip": cusip, "special_rate_pct": rates})[
                np.isin(days, market.days) & pricing.SOFR.is_open(days)
            ]
        )
    return pd.concat(parts).sort_values(["date", "cusip"])


def debt_total_records(market: Market) -> Iterator[dict[str, str]]:
    """Table 1 of the debt statement, from the month before the first priced day."""
    sales = market.sales
    for day in pd.date_range(market.days[0] - 31, market.days[-1], freq="ME"):
        held = sales[(sales.issue_date <= day) & (day < sales.maturity_date)]
        for kind in ("bill", "note", "bond"):
            millions = f"{held.offering_usd[held.security_type == kind].sum() / 1e6:.0f}"
            yield {
                "record_date": f"{day:%Y-%m-%d}",
                "security_type_desc": "Marketable",
                "security_class_desc": f"{kind.title()}s",
                "debt_held_public_mil_amt": millions,
                "total_mil_amt": millions,
            }


def _files(market: Market) -> Iterator[tuple[str, str]]:
    yield SIMULATED_MARK, "These files are simulated. They are not market data.\n"
    yield "auctions/auctions.json", json.dumps(list(auction_records(market)))
    yield from ((f"prices/securityprice_{day}.csv", text) for day, text in price_files(market))
    yield "par_yields/daily-treasury-rates.csv", par_yield_table(market).to_csv(index=False)
    yield "repo/reference_rates.json", json.dumps({"refRates": list(repo_records(market))})
    yield "swaps/swaps.csv", swap_table(market).to_csv(index=False)
    yield "special_repo/special_repo.csv", special_repo_table(market).to_csv(index=False)
    if market.planted.strips_days:
        yield "strips/strips.csv", strip_quotes.price_table(market).to_csv(index=False)
        yield "debt/mspd_table_5.json", json.dumps({"data": strip_quotes.statement_records(market)})
    yield "debt/mspd_table_1.json", json.dumps({"data": list(debt_total_records(market))})
    yield from (
        (f"debt/{name}.json", json.dumps({"data": rows})) for name, rows in debt.buyback_tables(market).items()
    )
    yield "debt/fed_holdings.csv", pd.DataFrame(debt.holdings_records(market)).to_csv(index=False)
    if market.planted.has_curve_history:
        curves = curve_history.curve_table(market.rates, market.days)
        yield "term_premia/feds200628.csv", curves.to_csv(index=False)
        yield "term_premia/FEDFUNDS.csv", curve_history.fed_funds_table(market.rates).to_csv(index=False)
    yield "cds/cds.csv", cds_table(market).to_csv(index=False)
    yield "futures/futures.csv", futures.price_table(market).to_csv(index=False)
    yield "tips/CPIAUCNS.csv", tips.cpi_table(market.planted).to_csv(index=False)
    yield "tips/real_par_yields.csv", tips.real_par_yield_table(market.rates, market.days).to_csv(index=False)
    yield "tips/inflation_swaps.csv", tips.inflation_swap_table(market.planted, market.days).to_csv(index=False)


def write_market(market: Market, folder: Path) -> None:
    for name, text in _files(market):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())
