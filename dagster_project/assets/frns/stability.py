"""Floaters swapped to fixed, against fixed-rate debt (Fleckenstein and Longstaff)."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.inputs.bond_terms import PRICED
from dagster_project.inputs.floater_swaps import NO_SWAPS, SWAP_INPUTS, Swaps
from dagster_project.store.working.writing import Columns
from models import curves, frns, market
from models.vocabulary import computed_names

# Bills beyond six months come every four weeks.
_NEAREST_BILL = pd.Timedelta(days=28)

bill_basis = sql_asset(
    frns.bill_basis,
    dict.fromkeys(
        [curves.discount_curves, curves.NODES["riskfree"], market.frn_index_fixings], DaysAffected(366 + 21)
    ),
)


def _bill_discount(rows: pd.DataFrame, due: Any, bills: pd.DataFrame) -> pd.DataFrame:
    """For a payment due on each row, the nearest bill, and the discount factor at that bill's yield."""
    wanted = rows[["date", "settlement_date"]].assign(
        paid=pricing.FEDERAL_RESERVE.following(due).astype("datetime64[ms]")
    )
    found = (
        pd.merge_asof(
            wanted.reset_index().sort_values("paid"),
            bills,
            on="paid",
            by="date",
            direction="nearest",
            tolerance=_NEAREST_BILL,
        )
        .set_index("index")
        .reindex(rows.index)
    )
    return found.assign(discount=np.exp(-found.daily_rate * (found.paid - found.settlement_date).dt.days))


def _against_bills(swaps: Swaps, rows: pd.DataFrame, bills: pd.DataFrame) -> pd.DataFrame:
    flows = pricing.cash_flows(rows.swapped_coupon_pct, rows.maturity_date, rows.settlement_date)
    last, first = (
        _bill_discount(rows, pricing.add_months(rows.maturity_date, months), bills) for months in (0, -6)
    )
    dirty = (100 + flows.coupon) * last.discount + np.where(
        flows.payment_count > 1, flows.coupon * first.discount, 0
    )
    premia = swaps.against(rows, rows.swapped_coupon_pct, dirty - flows.accrued_interest)
    return premia.assign(benchmark="bills", benchmark_cusip=last.bill_cusip)


def _premia(swaps: Swaps, rows: pd.DataFrame, bills: pd.DataFrame) -> pd.DataFrame:
    rows = swaps.to_fixed(rows)
    notes = swaps.against(rows, rows.note_coupon_pct, rows.note_price).assign(
        benchmark="note", benchmark_cusip=rows.note_cusip
    )
    return pd.concat([notes, _against_bills(swaps, rows[rows.is_in_last_year], bills)], ignore_index=True)


@table_asset(frns.frn_stability_premia, {**PRICED, **SWAP_INPUTS, frns.frn_spreads: SAME_DAY})
def frn_stability_premia(batch: Batch) -> Columns:
    """The benchmark's yield less that of the FRN swapped to fixed."""
    notes = batch.read("frns/frn_stability_premia_notes")
    if notes.empty:
        return notes
    swaps, bills = Swaps(batch), batch.read("frns/frn_stability_premia_bills")
    rows = _premia(swaps, swaps.best_basis(notes), bills)
    is_quoted = (rows.basis_source == "quoted").any()
    rows["realised_premium_bp"] = (
        _premia(swaps, swaps.realised_basis(notes), bills) if is_quoted else rows
    ).premium_bp
    is_swapped, missing = rows.swapped_coupon_pct.notna(), rows.premium_bp.isna()
    batch.gap(rows.date[~is_swapped], "every FRN", NO_SWAPS)
    unmatched = rows[is_swapped & missing]
    batch.gap(unmatched.date, unmatched.cusip, "there is no price for its benchmark, " + unmatched.benchmark)
    return rows.loc[~missing, computed_names(frns.frn_stability_premia)]


frn_premium_indexes = sql_asset(
    frns.frn_premium_indexes, {frns.frn_stability_premia: SAME_DAY, frns.frn_spreads: SAME_DAY}
)
frn_premium_statistics = sql_asset(
    frns.frn_premium_statistics, {frns.frn_stability_premia: SAME_DAY, market.auctions: SAME_DAY}
)
frn_premium_by_maturity = sql_asset(
    frns.frn_premium_by_maturity, {frns.frn_stability_premia: SAME_DAY, market.securities: SAME_DAY}
)
frn_liquidity = sql_asset(frns.frn_liquidity, {market.auctions: SAME_DAY})


@table_asset(frns.floater_pair_premia, {market.prices: SAME_DAY, **SWAP_INPUTS}, settings=["floater_pairs"])
def floater_pair_premia(batch: Batch) -> Columns:
    """The paper's placebo: the same replication on floaters that are not money."""
    parts = []
    for pair in {(pair.floater, pair.fixed): pair for pair in batch.settings.floater_pairs}.values():
        swaps = Swaps(batch)
        floater, fixed = (
            batch.rows(market.prices, market.prices.c.cusip == cusip) for cusip in (pair.floater, pair.fixed)
        )
        rows = floater.assign(
            maturity_date=pd.Timestamp(pair.maturity_date), spread_bp=pair.spread_bp, benchmark_cusip=pair.fixed
        )
        rows = rows[rows.maturity_date >= rows.date + pd.DateOffset(months=3)]
        if rows.empty:
            continue
        rows = (
            swaps.best_basis(rows)
            if pair.index == "bill"
            else rows.assign(swap_index=pair.index, basis_bp=0.0, basis_source=None)
        )
        rows = swaps.against(
            swaps.to_fixed(rows),
            pair.coupon_pct,
            fixed.set_index("date").clean_price.reindex(rows.date).to_numpy(),
        )
        missing = rows[rows.premium_bp.isna()]
        batch.gap(
            missing.date,
            pair.floater,
            np.where(missing.swapped_coupon_pct.isna(), NO_SWAPS, f"{pair.fixed} has no price"),
        )
        parts.append(rows.loc[rows.premium_bp.notna(), computed_names(frns.floater_pair_premia)])
    return pd.concat(parts) if parts else {}
