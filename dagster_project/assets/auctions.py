"""Auctions, and the FRN index that the bill auctions set."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import pricing
from dagster_project.assets.batch import Batch
from dagster_project.assets.declaring import table_asset
from dagster_project.assets.terms import cash_flows, floaters, frn_index
from dagster_project.store.changes import ONWARD, SAME_DAY
from dagster_project.store.writing import Columns
from models import frns, market, raw

# An FRN's price takes in the index and the sales of the days up to its issue.
_UNTIL_ISSUE = ONWARD._replace(before=31)


@table_asset(frns.frn_index_fixings, {raw.auctions: SAME_DAY}, whole=True)
def frn_index_fixings(batch: Batch) -> Columns:
    """Each 13-week bill auction's high rate as the FRN index."""
    bills = batch.read("market/thirteen_week_bills")
    return bills.assign(
        index_pct=pricing.frn_index_rate(bills.discount_rate_pct, bills.bill_days),
        previous_auction_date=bills.auction_date.sort_values().shift(),
    )


def _frn_prices(batch: Batch, rows: pd.DataFrame) -> Iterator["pd.Series[float]"]:
    index = frn_index(batch)
    for note, sales in floaters(batch, rows[rows.high_discount_margin_bp.notna()]):
        # The published figures stand in where the bill auctions are not loaded.
        fixing = index.latest(pricing.FEDERAL_RESERVE.add_days(sales.issue_date, -2) - 2)[1]
        fixing = np.where(
            np.isnan(fixing), pricing.frn_index_rate(sales.index_determination_rate_pct, 91), fixing
        )
        accrued = pricing.frn_accrued_interest(note, index, sales.issue_date)
        accrued = np.where(np.isnan(accrued), sales.accrued_interest, accrued)
        margin = sales.high_discount_margin_bp
        yield pd.Series(
            pricing.frn_price_from_margin(
                note, sales.issue_date, margin, index_pct=fixing, accrued_interest=accrued
            ),
            sales.index,
        )


@table_asset(
    market.auctions,
    dict.fromkeys([raw.auctions, market.securities, frns.frn_index_fixings], _UNTIL_ISSUE),
)
def auctions(batch: Batch) -> Columns:
    """Each auction, merged from its files field by field, with the price recomputed from the high rate."""
    rows = batch.read("market/auctions")
    bills = rows[rows.security_type == "bill"]
    coupons = rows[rows.security_type.isin(["note", "bond"])]
    recomputed = [
        pd.Series(
            pricing.bill_price(bills.high_discount_rate_pct, bills.issue_date, bills.maturity_date), bills.index
        ),
        pd.Series(
            pricing.auction_price(cash_flows(coupons, "issue_date"), coupons.high_yield_pct), coupons.index
        ),
        *_frn_prices(batch, rows),
    ]
    rows["recomputed_price"] = pd.concat(recomputed).round(6)
    missing = rows[rows.recomputed_price.isna()]
    rates = missing[["high_yield_pct", "high_discount_rate_pct", "high_discount_margin_bp"]]
    reason = np.select(
        [rates.isna().all(axis=1), missing.security_type == "tips"],
        ["no loaded file gives its high rate", "TIPS prices are stored as published"],
        "its type, coupon, spread or index is unknown",
    )
    batch.gap(missing.auction_date, missing.cusip, np.char.add("no recomputed_price: ", reason))
    return rows[market.auctions.columns.keys()]
