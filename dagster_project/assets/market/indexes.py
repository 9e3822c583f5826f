"""The indexes that FRNs and TIPS follow."""

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import SAME_DAY
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.inputs.tips_terms import monthly_cpi
from dagster_project.store.working.writing import Columns
from models import market, raw

_FIRST_DAY = np.datetime64("1997-01-01")  # the first TIPS is dated that month


@table_asset(market.frn_index_fixings, {raw.auctions: SAME_DAY}, all_days_at_once=True)
def frn_index_fixings(batch: Batch) -> Columns:
    """Each 13-week bill auction's high rate as the FRN index."""
    bills = batch.read("market/frn_index_fixings_bills")
    return bills.assign(
        index_pct=pricing.frn_index_rate(bills.discount_rate_pct, bills.bill_days),
        previous_auction_date=bills.auction_date.sort_values().shift(),
    )


@table_asset(
    market.reference_cpi, {market.series: SAME_DAY, raw.reference_cpi: SAME_DAY}, all_days_at_once=True
)
def reference_cpi(batch: Batch) -> Columns:
    """Treasury's published value where it is loaded, and else what its rule makes of the monthly CPI."""
    cpi = monthly_cpi(batch)
    days = np.arange(_FIRST_DAY, np.datetime64(cpi.first_month + len(cpi.values) + 3, "M"))
    computed = pd.DataFrame(
        {"date": days.astype("datetime64[ms]"), "computed": pricing.reference_cpi(cpi, days)}
    )
    rows = computed.merge(batch.read("market/reference_cpi_published"), how="outer", on="date", sort=True)
    batch.gap(
        rows.date[(rows.reference_cpi - rows.computed).abs() > 1e-6],
        "source",
        "the series cpiaucns disagrees with Treasury's value, which is used; is it the unadjusted CPI-U?",
    )
    rows = rows.assign(
        source=np.where(rows.reference_cpi.isna(), "computed", "published"),
        reference_cpi=rows.reference_cpi.fillna(rows.computed),
    )
    is_known = rows.reference_cpi.notna()
    is_hole = ~is_known & is_known.cummax() & is_known[::-1].cummax()
    batch.gap(rows.date[is_hole], None, "the CPI of two or three months before is missing")
    return rows[is_known].drop(columns="computed")


tips_terms = sql_asset(
    market.tips_terms, dict.fromkeys([raw.auctions, raw.tips_terms, market.reference_cpi], SAME_DAY)
)
