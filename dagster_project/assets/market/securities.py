"""Each security's terms, and its auctions."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, SAME_YEAR
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.inputs.bond_terms import cash_flows
from dagster_project.inputs.frn_terms import floaters, frn_index
from dagster_project.store.working.writing import Columns
from models import market, raw
from models.vocabulary import computed_names

# An FRN's price takes in the index and the sales of the days up to its issue.
_UNTIL_ISSUE = ONWARD._replace(before=31)


quoted_terms = sql_asset(market.quoted_terms, {raw.prices: SAME_YEAR})


@table_asset(
    market.securities,
    dict.fromkeys([raw.auctions, market.quoted_terms, raw.stripped_amounts], SAME_DAY),
    all_days_at_once=True,
)
def securities(batch: Batch) -> Columns:
    """Each security's terms, from its auctions and else from price files."""
    rows = batch.read("market/securities")
    unknown = rows[rows.security_type.isna()]
    reason = "no file says whether it is a note, bond, FRN, TIPS or STRIPS; load full auction results"
    batch.gap(unknown.first_seen_date, unknown.cusip, reason)
    uncouponed = rows[rows.security_type.isin(["note", "bond", "tips"]) & rows.coupon_pct.isna()]
    batch.gap(uncouponed.first_seen_date, uncouponed.cusip, "no auction result or price file gives its coupon")
    return rows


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


def _tips_results(sales: pd.DataFrame) -> pd.DataFrame:
    ratio = pricing.index_ratio(sales.reference_cpi, sales.known_base_cpi)
    ratio = np.where(np.isnan(ratio), sales.index_ratio, ratio)
    prices = pricing.tips_auction_price(cash_flows(sales, "issue_date"), sales.high_yield_pct, ratio)
    return pd.DataFrame({"index_ratio": ratio, **prices._asdict()}, sales.index)


@table_asset(
    market.auctions,
    dict.fromkeys(
        [raw.auctions, market.securities, market.frn_index_fixings, market.tips_terms, market.reference_cpi],
        _UNTIL_ISSUE,
    ),
)
def auctions(batch: Batch) -> Columns:
    """Each auction, merged from its files field by field, with the price recomputed from the high rate."""
    rows = batch.read("market/auctions")
    bills = rows[rows.security_type == "bill"]
    coupons = rows[rows.security_type.isin(["note", "bond"])]
    indexed = _tips_results(rows[rows.security_type == "tips"])
    rows = rows.assign(index_ratio=indexed.index_ratio, recomputed_accrued_interest=indexed.accrued_interest)
    recomputed = [
        indexed.price,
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
        [rates.isna().all(axis=1), (missing.security_type == "tips") & missing.index_ratio.isna()],
        ["no loaded file gives its high rate", "its index ratio is unknown; load the CPI"],
        "its type, coupon, spread or index is unknown",
    )
    batch.gap(missing.auction_date, missing.cusip, np.char.add("no recomputed_price: ", reason))
    return rows[computed_names(market.auctions)]


cycle_starts = sql_asset(market.cycles, {market.auctions: SAME_DAY})


run_ranks = sql_asset(
    market.on_the_run,
    {
        market.cycles: ONWARD,
        market.auctions: ONWARD._replace(before=45),
        market.prices: SAME_DAY,
        market.calendar: SAME_DAY,
    },
)
