"""Buybacks and the Federal Reserve's holdings, in their publishers' layouts."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import pricing
from dagster_project.simulation.simulated_market import Market

_START, _BOUGHT_COUNT = "01:40 PM", 3
_FED_TYPES = {"bill": "Bills", "note": "NotesBonds", "bond": "NotesBonds", "tips": "TIPS", "frn": "FRNs"}


def buybacks(market: Market) -> pd.DataFrame:
    """On each month's third market day, Treasury buys the notes that chance made cheapest the day before."""
    notes = market.prices[market.prices.cusip.isin(market.sales.query("tenor == 7").cusip)]
    noise = (market.noise_bp(str(cusip), len(own)) for cusip, own in notes.groupby("cusip", sort=False))
    notes = notes.assign(cheapness_bp=-np.concatenate(list(noise)))
    months = np.unique(market.days.astype("datetime64[M]")).astype("datetime64[D]")
    eves = pricing.BOND_MARKET.add_days(pricing.BOND_MARKET.following(months), 1)
    rows = notes[notes.date.isin(eves) & (notes.maturity_date - notes.date).dt.days.between(3 * 365, 5 * 365)]
    is_bought = rows.groupby("date").cheapness_bp.rank(ascending=False) <= _BOUGHT_COUNT
    return rows.assign(
        operation_date=pricing.BOND_MARKET.add_days(rows.date, 1),
        settlement_date=pricing.BOND_MARKET.add_days(rows.date, 2),
        accepted_usd=market.planted.buyback_usd * is_bought,
    ).sort_values(["date", "cusip"])


def buyback_tables(market: Market) -> dict[str, list[dict[str, str]]]:
    """Fiscal Data's two."""
    rows = buybacks(market).astype({"operation_date": str, "settlement_date": str})
    details = [
        {
            "operation_date": row["operation_date"],
            "operation_start_time_est": _START,
            "cusip_nbr": row["cusip"],
            "par_amt_accepted": f"{row['accepted_usd']:.2f}",
            "weighted_avg_accepted_price": f"{row['price']:.3f}" if row["accepted_usd"] else "null",
        }
        for row in rows.to_dict("records")
    ]
    operations = [
        {
            "operation_date": str(day),
            "operation_start_time_est": _START,
            "settlement_date": own.settlement_date.iloc[0],
            "operation_type": "Liquidity Support",
            "security_type": "Nominal Coupons",
            "maturity_bucket": "3Y to 5Y",
            "total_par_amt_offered": f"{4 * own.accepted_usd.sum():.2f}",
            "max_par_amt_redeemed": f"{2 * own.accepted_usd.sum():.0f}",
            "total_par_amt_accepted": f"{own.accepted_usd.sum():.2f}",
        }
        for day, own in rows.groupby("operation_date")
    ]
    return {"buybacks_operations": operations, "buybacks_security_details": details}


def holdings_records(market: Market) -> Iterator[dict[str, str]]:
    """Each Wednesday's report. Inflation on TIPS is left out."""
    sales, planted = market.sales, market.planted
    for day in pd.date_range(market.days[0] - 7, market.days[-1], freq="W-WED")[-planted.holdings_weeks :]:
        held = sales[(sales.issue_date <= day) & (day < sales.maturity_date)]
        amounts = held.groupby(["cusip", "security_type"]).offering_usd.sum() * planted.fed_share_pct / 100
        for (cusip, kind), amount in zip(amounts.index, amounts, strict=True):
            yield {
                "asOfDate": f"{day:%Y-%m-%d}",
                "cusip": cusip,
                "parValue": f"{amount:.0f}",
                "inflationCompensation": "",
                "securityType": _FED_TYPES[kind],
            }
