"""The CPI, the TIPS that have a sound price, and how a curve is fitted to them."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.inputs.bond_terms import cash_flows
from models import market
from pricing.price_screens import odd_prices

# Shorter TIPS are ruled by the inflation that is already known, and by its seasons.
_NO_WEIGHT_YEARS, FULL_WEIGHT_YEARS = 1.5, 2
# Nothing else holds the curve's first months. A slope of 3% costs as much as one yield error of 3 bp.
_STIFFNESS = 1e-4

SOUND_TIPS = {
    market.prices: SAME_DAY,
    market.securities: ONWARD,
    market.tips_terms: ONWARD._replace(before=31),
    market.reference_cpi: DaysAffected(before=31),
}


def monthly_cpi(batch: Batch) -> pricing.MonthlyCpi:
    rows = batch.read("market/cpi")
    return pricing.monthly_cpi(rows.month, rows.cpi)


def sound_tips(batch: Batch) -> pd.DataFrame:
    """Priced TIPS with their terms, yield and risk. A price far from all its neighbours' is set aside."""
    rows = batch.without_gaps(batch.read("tips/tips_analytics_prices"))
    flows = cash_flows(rows)
    rate = pricing.yield_from_price(flows, rows.clean_price)
    rows = rows.assign(
        real_yield_pct=rate,
        accrued_interest=flows.accrued_interest,
        **pricing.risk_from_yield(flows, rate)._asdict(),
    )
    is_odd, is_long = ~np.isfinite(rate), (rows.remaining_years > FULL_WEIGHT_YEARS).to_numpy()
    long = rows[is_long]
    dirty = (long.clean_price + long.accrued_interest).to_numpy()
    is_odd[is_long] = odd_prices(
        long.date.to_numpy("int64"), rate[is_long], long.dv01.to_numpy(), dirty, np.zeros(len(long), dtype=bool)
    )
    reason = "set aside, an odd price: its yield is far from those of the TIPS that mature around it"
    batch.gap(rows.date[is_odd], rows.cusip[is_odd], reason)
    return rows[~is_odd].reset_index(drop=True)


def real_curves(priced: pd.DataFrame, clean_price: Any) -> pricing.Curves:
    weight = np.interp(priced.remaining_years, [_NO_WEIGHT_YEARS, FULL_WEIGHT_YEARS], [0, 1])
    flows = cash_flows(priced)
    return pricing.fit_svensson(flows, priced.date, clean_price, weight=weight, stiffness=_STIFFNESS).curves()
