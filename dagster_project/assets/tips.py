"""Each TIPS's real yield, breakevens, and TIPS against nominal Treasuries."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.doubts import caveats_where
from dagster_project.engine.recipe import ONWARD, SAME_DAY
from dagster_project.engine.table_assets import current_versions_asset, table_asset
from dagster_project.inputs.bond_terms import PRICED, cash_flows
from dagster_project.inputs.swap_quotes import sound_swaps
from dagster_project.inputs.tips_terms import (
    FULL_WEIGHT_YEARS,
    SOUND_TIPS,
    monthly_cpi,
    real_curves,
    sound_tips,
)
from dagster_project.store.working.writing import Columns
from models import market, tips
from models.curves import NODES
from models.vocabulary import computed_names

_NEAR_MATURITY_YEARS = 1
_BREAKEVEN_TENORS, _FORWARD_YEARS = np.arange(2.0, 31), 5
# Few bonds mature from 10 to 20 years or near 30, so later forward rates jump with the fit.
_LAST_FORWARD_START_YEARS = 10
_FEWEST_SWAPS = 3
_MOST_APART_BP = 15
_UNSURE_NOMINAL = f"the fitted nominal curves are over {_MOST_APART_BP} bp apart at this tenor"
_NEAR_MATURITY = "under a year is left, so inflation that is already known rules its real yield"
_NO_SEASONS = "under three years of the CPI are loaded, so its seasons are unknown"
# A year's seasons are those of earlier years.
_CPI = {market.series: ONWARD}


def _swaps(batch: Batch) -> pricing.InflationSwaps:
    quotes = sound_swaps(batch, "cpi")
    quotes = quotes[quotes.groupby("date").tenor.transform("size") >= _FEWEST_SWAPS]
    return pricing.InflationSwaps(quotes.date, quotes.tenor_years, quotes.rate_pct)


real_par_yields = current_versions_asset(tips.real_par_yields)


def _nominal_yield_pct(batch: Batch, rows: pd.DataFrame) -> Any:
    spline, par = (
        batch.curves(name).par_yield_pct(rows.date, rows.remaining_years)
        for name in ("treasury_spline", "treasury_par")
    )
    return np.where(np.isnan(spline), par, spline)


@table_asset(
    tips.tips_analytics,
    {
        **_CPI,
        **SOUND_TIPS,
        **dict.fromkeys([NODES["treasury_spline"], NODES["treasury_par"]], SAME_DAY),
    },
)
def tips_analytics(batch: Batch) -> Columns:
    """Street yield and risk at the real price, and what the index and the nominal curve make of them."""
    priced, cpi = sound_tips(batch), monthly_cpi(batch)
    flows, price, rate = cash_flows(priced), priced.clean_price.to_numpy(), priced.real_yield_pct
    ratio = pricing.index_ratio(priced.reference_cpi, priced.base_cpi)
    now, at_maturity = (
        pricing.seasonal_factor(cpi, priced.date, day) for day in (priced.settlement_date, priced.maturity_date)
    )
    nominal = _nominal_yield_pct(batch, priced)
    rows = priced.filter(computed_names(tips.tips_analytics)).assign(
        index_ratio=ratio,
        invoice_price=(price + flows.accrued_interest) * ratio,
        breakeven_pct=nominal - rate,
        seasonally_adjusted_real_yield_pct=pricing.yield_from_price(flows, price * now / at_maturity),
        is_near_maturity=priced.remaining_years < _NEAR_MATURITY_YEARS,
        caveat=caveats_where({_NEAR_MATURITY: priced.remaining_years < _NEAR_MATURITY_YEARS}),
    )
    has_cpi = priced.reference_cpi.notna()
    for column, is_missing, reason in (
        ("index_ratio", ~has_cpi, "there is no reference CPI for the settlement date; load the CPI"),
        ("seasonally_adjusted_real_yield_pct", np.isnan(now), _NO_SEASONS),
        ("breakeven_pct", np.isnan(nominal), "no nominal curve reaches every maturity"),
    ):
        batch.gap(rows.date[is_missing].unique(), column, reason)
    baseless = rows[has_cpi & priced.base_cpi.isna()]
    batch.gap(baseless.date, baseless.cusip, "no index_ratio: its base CPI is unknown; load the terms of TIPS")
    return rows


@table_asset(
    tips.breakevens,
    dict.fromkeys(
        [NODES["treasury_real"], NODES["treasury_svensson"], NODES["treasury_spline"], market.swap_rates],
        SAME_DAY,
    ),
)
def breakevens(batch: Batch) -> Columns:
    """The two Svensson curves against each other, and against inflation swaps."""
    real, nominal, swaps = batch.curves("treasury_real"), batch.curves("treasury_svensson"), _swaps(batch)
    batch.gap(np.setdiff1d(real.dates, nominal.dates), None, "there is no treasury_svensson curve")
    date, years = np.repeat(real.dates, len(_BREAKEVEN_TENORS)), np.tile(_BREAKEVEN_TENORS, len(real.dates))
    real_zero, nominal_zero = (curve.zero_rate_pct(date, years) for curve in (real, nominal))
    end = years + _FORWARD_YEARS
    spot, to_end = nominal_zero - real_zero, nominal.zero_rate_pct(date, end) - real.zero_rate_pct(date, end)
    forward = (to_end * end - spot * years) / _FORWARD_YEARS
    reason = f"after {_LAST_FORWARD_START_YEARS} years there are too few bonds to tell a forward rate"
    batch.gap(np.intersect1d(real.dates, nominal.dates), "forward_breakeven_pct", reason)
    swap = np.where(swaps.covers(date, years), swaps.rate_pct(date, years), np.nan)
    apart_bp = 100 * np.abs(nominal_zero - batch.curves("treasury_spline").zero_rate_pct(date, years))
    rows = pd.DataFrame({"date": date, "tenor_years": years}).assign(
        caveat=caveats_where({_UNSURE_NOMINAL: apart_bp > _MOST_APART_BP}),
        breakeven_pct=spot,
        forward_breakeven_pct=np.where(years <= _LAST_FORWARD_START_YEARS, forward, np.nan),
        inflation_swap_pct=swap,
        mispricing_bp=1e4 * (np.exp(real_zero / 100) * (1 + swap / 100) - np.exp(nominal_zero / 100)),
    )
    return rows[np.isfinite(spot)]


@table_asset(
    tips.tips_mispricing,
    {
        **PRICED,
        **_CPI,
        **dict.fromkeys([tips.tips_analytics, market.swap_rates, NODES["treasury_spline"]], SAME_DAY),
    },
)
def tips_mispricing(batch: Batch) -> Columns:
    """Each TIPS, swapped into the payments of its matched Treasury, against that Treasury."""
    pairs = batch.without_gaps(batch.read("tips/tips_mispricing_pairs"))
    swaps, cpi = _swaps(batch), monthly_cpi(batch)
    swapped = pricing.swapped_tips_yield(
        cash_flows(pairs),
        pairs.date,
        pairs.clean_price,
        index_ratio=1,
        coupon_pct=pairs.treasury_coupon_pct,
        swaps=swaps,
        nominal=batch.curves("treasury_spline"),
        cpi=cpi,
    )
    pairs["gap"] = np.select(
        [
            ~swaps.covers(pairs.date, pairs.remaining_years),
            np.isnan(pricing.seasonal_factor(cpi, pairs.date, pairs.date)),
            np.isnan(swapped),
        ],
        ["no three inflation swaps span its maturity", _NO_SEASONS, "treasury_spline does not reach it"],
        np.array(None),
    )
    rows = pairs.assign(swapped_yield_pct=swapped, mispricing_bp=100 * (swapped - pairs.treasury_yield_pct))
    return batch.without_gaps(rows, "cusip")[computed_names(tips.tips_mispricing)]


@table_asset(
    tips.real_residuals, {tips.tips_analytics: SAME_DAY, market.prices: SAME_DAY, market.securities: ONWARD}
)
def real_residuals(batch: Batch) -> Columns:
    """Each TIPS's yield against a curve fitted to its peers, both without the CPI's seasons."""
    priced = batch.read("tips/real_residuals_prices")
    flows = cash_flows(priced)
    is_adjusted = priced.seasonally_adjusted_real_yield_pct.notna()
    rate = priced.seasonally_adjusted_real_yield_pct.fillna(priced.real_yield_pct)
    fitted = pricing.fair_price(flows, real_curves(priced, pricing.price_from_yield(flows, rate)), priced.date)
    rows = priced[["date", "cusip"]].assign(
        residual_bp=100 * (rate - pricing.yield_from_price(flows, fitted)),
        caveat=caveats_where({"the CPI is not loaded, so its residual includes the seasons": ~is_adjusted}),
    )
    return rows[(priced.remaining_years >= FULL_WEIGHT_YEARS) & rows.residual_bp.notna()]
