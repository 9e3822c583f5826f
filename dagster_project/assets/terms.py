"""From rows of terms to the objects that `pricing` takes."""

from collections.abc import Iterator

import pandas as pd

import pricing
from dagster_project.assets.batch import Batch


def cash_flows(rows: pd.DataFrame, settlement: str = "settlement_date") -> pricing.CashFlows:
    return pricing.cash_flows(
        rows.coupon_pct,
        rows.maturity_date,
        rows[settlement],
        dated_date=rows.dated_date,
        first_coupon_date=rows.first_coupon_date,
        is_bill=rows.security_type == "bill",
    )


def frn_index(batch: Batch) -> pricing.FrnIndex:
    fixings = batch.read("analytics/frn_fixings")
    return pricing.FrnIndex.from_auctions(fixings.auction_date, fixings.index_pct)


def floaters(batch: Batch, rows: pd.DataFrame) -> Iterator[tuple[pricing.Frn, pd.DataFrame]]:
    """Each FRN whose terms are known, with those of `rows` that have its CUSIP."""
    known = batch.read("analytics/frn_terms")
    issues = dict(list(known[known.cusip.isin(rows.cusip.unique())].groupby("cusip")))
    for cusip, own_rows in rows.groupby("cusip"):
        if cusip in issues:
            terms = issues[cusip].iloc[0]
            yield (
                pricing.Frn(terms.dated_date, terms.maturity_date, terms.spread_bp, issues[cusip].issue_date),
                own_rows,
            )
