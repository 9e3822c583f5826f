"""STRIPS quotes, and the debt statement's table of what has been stripped."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.simulation.floaters import days_of
from dagster_project.simulation.issuance import cusip
from dagster_project.simulation.simulated_market import Market

_STRIPPED_SHARE = 0.08


def _parents(market: Market) -> pd.DataFrame:
    """The ten-year notes and the bonds, which pay in mid-quarter."""
    sales = market.sales[market.sales.security_type.isin(["note", "bond"]) & (market.sales.tenor >= 10)]
    return sales.assign(strip_cusip=[cusip(int(parent[4:8], 36), "P") for parent in sales.cusip])


def price_table(market: Market) -> pd.DataFrame:
    parents, days = _parents(market).drop_duplicates("cusip"), market.days[-market.planted.strips_days :]
    principal = parents[["strip_cusip", "issue_date", "maturity_date"]].rename(columns={"strip_cusip": "cusip"})
    interest = parents.groupby("maturity_date", as_index=False).issue_date.min()
    interest["cusip"] = [
        cusip(int(month), "I") for month in days_of(interest.maturity_date).astype("datetime64[M]").astype(int)
    ]
    zeros = pd.concat(
        [interest.assign(security_type="interest strip"), principal.assign(security_type="principal strip")]
    )
    rows = pd.DataFrame({"date": days, "settlement": pricing.BOND_MARKET.add_days(days, 1)}).merge(
        zeros, how="cross"
    )
    rows = rows[(rows.issue_date <= rows.date) & (rows.settlement < rows.maturity_date)]
    paid = pricing.FEDERAL_RESERVE.following(rows.maturity_date)
    cheapness = market.planted.interest_strip_bp / 1e4 * (rows.security_type == "interest strip")
    value = market.rates.discount(rows.date, paid) / market.rates.discount(rows.date, rows.settlement)
    price = 100 * value * np.exp(-cheapness * (paid - days_of(rows.settlement)).astype(float) / 365)
    return rows.assign(clean_price=price.round(6))[
        ["date", "cusip", "clean_price", "security_type", "maturity_date"]
    ]


def statement_records(market: Market) -> list[dict[str, Any]]:
    """For each month end from the one before the first STRIPS quotes, in thousands of dollars."""
    first_month = market.days[-market.planted.strips_days :][0].astype("datetime64[M]")
    months = np.arange(first_month, (market.days[-1] + 1).astype("datetime64[M]") + 1)
    return [
        record for month_end in months.astype("datetime64[D]") - 1 for record in _statement(market, month_end)
    ]


def _statement(market: Market, month_end: np.datetime64) -> list[dict[str, Any]]:
    sales = _parents(market)
    sales = sales[(sales.issue_date <= month_end) & (sales.maturity_date > month_end)]
    amounts = sales.groupby(["strip_cusip", "cusip"]).offering_usd.sum() / 1000
    return [
        {
            "record_date": str(month_end),
            "cusip": strip,
            "security_class2_desc": parent,
            "outstanding_amt": f"{amount:.0f}",
            "portion_stripped_amt": f"{_STRIPPED_SHARE * amount:.0f}",
            "reconstituted_amt": "0",
        }
        for (strip, parent), amount in zip(amounts.index, amounts, strict=True)
    ]
