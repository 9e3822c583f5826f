"""Each security's return from one market day to the next."""

from statistics import fmean

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.doubts import caveats_where
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import table_asset
from dagster_project.inputs.bond_terms import STANDS_APART, cash_flows
from dagster_project.store.working.writing import Columns
from models import bonds, frns, market, returns, tips

_PRICED = (market.prices, bonds.bond_analytics, tips.tips_analytics, frns.frn_spreads)
# A payment is due between two settlement dates, which a user's file may put weeks ahead.
_PAYMENTS = DaysAffected(after=7, before=31)
_CAVEATS = {
    "changes_kind": "the kind of price changed from the day before, so part of the move is no return",
    "is_provisional": "the return starts or ends at a late-morning price",
    "was_when_issued": "the return starts at a when-issued price, for which nothing has been paid yet",
    "may_be_stale": "the return starts or ends at a price that may be stale",
    "is_repeated": "the return starts or ends on a day whose prices repeat those of the day before",
    "moves_alone": "its real yield moved over 20 bp further than those of the TIPS around it",
}


def _accrue_to_issue(rows: pd.DataFrame) -> None:
    """No other table takes a when-issued price, so its accrued interest is worked out here."""
    for is_early, accrued, settlement in (
        (rows.is_when_issued, "accrued", "sold_date"),
        (rows.was_when_issued, "previous_accrued", "previous_settlement_date"),
    ):
        if is_early.any():
            rows.loc[is_early, accrued] = cash_flows(rows[is_early], settlement).accrued_interest


def _received(rows: pd.DataFrame) -> pricing.Received:
    """In dollars. An FRN is a bond without coupons, to which its own are added."""
    is_frn, due = rows.security_type == "frn", rows[rows.may_pay]
    ratio = np.where(due.is_indexed, pricing.index_ratio(due.reference_cpi, due.base_cpi), 1)
    flows = cash_flows(due.assign(coupon_pct=due.coupon_pct.mask(is_frn, 0)), "previous_settlement_date")
    paid = np.tile(np.where(rows.sold_date >= rows.previous_settlement_date, 0, np.nan), (2, 1))
    paid[:, due.index] = pricing.payments_received(flows, due.sold_date, ratio)
    return pricing.Received(paid[0] + np.where(is_frn, rows.frn_coupon, 0), paid[1])


def _bill_returns(rows: pd.DataFrame) -> "pd.Series[float]":
    """By day, with equal weights, so that no amounts are needed."""
    is_issued_bill = (rows.security_type == "bill") & ~rows.was_when_issued
    bills = rows.loc[is_issued_bill, ["date", "maturity_date", "return_pct"]]
    first, last = (pricing.add_months(bills.date, months, keep_month_end=False) for months in (1, 3))
    bills = bills[(first <= bills.maturity_date) & (bills.maturity_date < last)]
    return bills.dropna().groupby("date").return_pct.agg(fmean)  # exact, so the same in any batch


def _explain(batch: Batch, unknown: pd.DataFrame, followers: "pd.Series[pd.Timestamp]") -> None:
    """`followers` are the days that follow a priced one. Any other day needs only one reason."""
    is_alone = ~unknown.date.isin(followers)
    batch.gap(unknown.date[is_alone].unique(), None, "no security has a price on the market day before")
    rows = unknown[~is_alone]
    reasons = {
        "its price is set aside or cannot be used": ~rows.is_sound,
        "it has no usable price on the market day before": ~rows.was_sound,
        "it settles before the price of the day before": rows.sold_date < rows.previous_settlement_date,
        "its index ratio is unknown; load the CPI and the terms of TIPS": rows.security_type == "tips",
    }
    otherwise = "its interest is unknown; load its auction, and for an FRN those of 13-week bills"
    batch.gap(rows.date, rows.cusip, np.select(list(reasons.values()), list(reasons), otherwise))


@table_asset(
    returns.security_returns,
    {
        **dict.fromkeys(_PRICED, DaysAffected(7)),
        **dict.fromkeys([frns.frn_coupons, market.reference_cpi], _PAYMENTS),
        market.tips_terms: ONWARD._replace(before=31),
        market.securities: ONWARD,
        market.calendar: SAME_DAY,
    },
    sound_despite=_PRICED,  # their caveats are about yields, and about one day only
)
def security_returns(batch: Batch) -> Columns:
    """The change in full price with the payments received, between the two prices' own settlement dates."""
    rows = batch.read("returns/security_returns_prices", stale=STANDS_APART)
    if not rows.is_market_day.all():
        batch.gap(
            rows.date[~rows.is_market_day].unique(), None, "the market was closed, so its prices are not used"
        )
        rows = rows[rows.is_market_day].reset_index(drop=True)
    _accrue_to_issue(rows)
    received = _received(rows)
    earned = pricing.total_returns(
        rows.previous_price, rows.previous_accrued, rows.price, rows.accrued, *received
    )
    rows = rows.assign(**earned._asdict())
    is_known = rows.return_pct.notna()
    _explain(batch, rows[~is_known], rows.date[rows.previous_settlement_date.notna()].drop_duplicates())
    bills = _bill_returns(rows)
    excess = rows.return_pct - bills.reindex(rows.date).to_numpy()
    reason = "no bill with one to three months left has a return"
    batch.gap(rows.date[is_known & excess.isna()].unique(), "excess_return_pct", reason)
    return rows[["date", "cusip", *earned._fields]].assign(
        excess_return_pct=excess,
        full_price=rows.price + rows.accrued,
        payment=received.interest + received.principal,
        caveat=caveats_where({words: is_known & rows[flag] for flag, words in _CAVEATS.items()}),
    )
