"""Floating rate notes and their index as the objects that `pricing` takes."""

from collections.abc import Iterator

import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY
from models import market, raw
from models.curves import NODES

# A reopening locks the index from a few days before its auction.
FRN_TERMS = dict.fromkeys(
    [raw.auctions, market.auctions, market.securities, market.frn_index_fixings], ONWARD._replace(before=14)
)
FRN_INPUTS = {**FRN_TERMS, NODES["treasury_par"]: SAME_DAY}
NO_FIXINGS = "the note's terms, or the 13-week bill auctions of its interest period, are not loaded"
NO_PAR_CURVE = "there is no treasury_par curve; load par yields for this day"


def frn_index(batch: Batch) -> pricing.FrnIndex:
    fixings = batch.read("frns/frn_fixings")
    return pricing.FrnIndex.from_auctions(fixings.auction_date, fixings.index_pct)


def floaters(batch: Batch, rows: pd.DataFrame) -> Iterator[tuple[pricing.Frn, pd.DataFrame]]:
    """Each FRN whose terms are known, with those of `rows` that have its CUSIP."""
    known = batch.read("frns/frn_terms")
    issues = dict(list(known[known.cusip.isin(rows.cusip.unique())].groupby("cusip")))
    for cusip, own_rows in rows.groupby("cusip"):
        if cusip in issues:
            terms = issues[cusip].iloc[0]
            yield (
                pricing.Frn(terms.dated_date, terms.maturity_date, terms.spread_bp, issues[cusip].issue_date),
                own_rows,
            )
