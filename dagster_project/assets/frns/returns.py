"""What FRNs earned, and how little their prices moved."""

from itertools import pairwise

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.store.working.writing import Columns
from models import bonds, frns, market
from models.vocabulary import computed_names
from pricing.distributions import describe

_YESTERDAY = DaysAffected(7)
_LIFE_RANGES_MONTHS = (3, 4, 5, 6, 9, 12, 15, 18, 21, 24)


@table_asset(
    frns.frn_daily_returns,
    {
        **dict.fromkeys([frns.frn_spreads, bonds.bond_analytics, market.prices], _YESTERDAY),
        frns.frn_coupons: DaysAffected(7, 7),
        market.securities: ONWARD,
        market.calendar: SAME_DAY,
    },
)
def frn_daily_returns(batch: Batch) -> Columns:
    """Each FRN's return and price change from one market day to the next, with those of its matches."""
    rows = batch.read("frns/frn_daily_returns_prices")
    return rows.assign(
        frn_return_pct=pricing.holding_returns(rows.previous_dirty_price, rows.dirty_price, rows.coupon),
        bill_return_pct=pricing.holding_returns(rows.previous_bill_price, rows.bill_price),
    )[computed_names(frns.frn_daily_returns)]


frn_returns = sql_asset(
    frns.frn_returns,
    dict.fromkeys([frns.frn_daily_returns, frns.frn_auction_spreads, market.securities], SAME_DAY),
)
frn_price_statistics = sql_asset(
    frns.frn_price_statistics, dict.fromkeys([frns.frn_spreads, market.securities], SAME_DAY)
)


@table_asset(frns.frn_price_volatility, {frns.frn_daily_returns: SAME_DAY}, all_days_at_once=True)
def frn_price_volatility(batch: Batch) -> Columns:
    """Fleckenstein and Longstaff's table 2."""
    days = {name: column.to_numpy() for name, column in batch.read("frns/frn_price_volatility_changes").items()}
    rows = []
    for least, most in pairwise(_LIFE_RANGES_MONTHS):
        if len(own := np.flatnonzero((least < days["months"]) & (days["months"] <= most))):
            deviations = {
                f"{kind}_deviation": describe(days[kind][own])["deviation"] for kind in ("frn", "bill", "note")
            }
            rows.append({"from_months": least, "to_months": most, **deviations, "day_count": len(own)})
    return pd.DataFrame(rows)
