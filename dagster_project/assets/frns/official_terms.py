"""Each FRN's daily interest and coupons by its official terms."""

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.table_assets import table_asset
from dagster_project.inputs.frn_terms import FRN_TERMS, floaters, frn_index
from dagster_project.store.working.writing import Columns
from models import frns


def _fixed_days(note: pricing.Frn, index: pricing.FrnIndex) -> pd.DataFrame:
    """The note's days up to the one after which the next bill auction would count."""
    held, rate = pricing.frn_daily_index(note, index)
    days = pd.DataFrame({"date": note.days, "index_auction_date": held, "index_pct": rate})
    if not len(index.auction_dates):
        return days[:0]
    next_auction = np.busday_offset(index.auction_dates[-1] + 4, 0, roll="following", weekmask="Mon")
    return days[note.cutoff_dates() < next_auction]


@table_asset(frns.frn_accruals, FRN_TERMS)
def frn_accruals(batch: Batch) -> Columns:
    """The daily index and interest of every FRN, with lockouts and the floor."""
    index, parts = frn_index(batch), []
    for note, own in floaters(batch, batch.read("frns/frns_alive")):
        days = batch.own(_fixed_days(note, index))
        unknown = days.date[days.index_pct.isna()]
        batch.gap(unknown, own.cusip.iloc[0], "the week's 13-week bill auction is not loaded")
        days = days.dropna()
        parts.append(
            days.assign(
                cusip=own.cusip.iloc[0],
                daily_accrual=pricing.frn_daily_accrual(days.index_pct, note.spread_bp),
                accrued_interest=pricing.frn_accrued_interest(note, index, days.date),
                is_locked=index.latest(days.date - pd.Timedelta(days=1))[0] > days.index_auction_date,
                is_floored=days.index_pct + note.spread_bp / 100 < 0,
            )
        )
    return pd.concat(parts) if parts else {}


@table_asset(frns.frn_coupons, FRN_TERMS)
def frn_coupons(batch: Batch) -> Columns:
    """Each quarter's interest, once all its days are fixed."""
    index, parts = frn_index(batch), []
    for note, own in floaters(batch, batch.read("frns/frns_alive")):
        start, due = note.period_dates[:-1], note.period_dates[1:]
        coupons = pd.DataFrame({"cusip": own.cusip.iloc[0], "start_date": start, "due_date": due})
        coupons = coupons.assign(
            payment_date=pricing.FEDERAL_RESERVE.following(due), coupon=pricing.frn_coupons(note, index)
        )
        parts.append(batch.own(coupons[np.isin(due - 1, _fixed_days(note, index).date)].dropna(), "due_date"))
    return pd.concat(parts) if parts else {}
