"""Yield and risk, residuals from the Treasury curves, and relative value."""

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import table_asset
from dagster_project.inputs.bond_terms import FIT_INPUTS, NEAR_MATURITY, PRICED, cash_flows, priced_on
from dagster_project.store.writing import Columns
from models import bonds, market, richness
from models.curves import NODES
from pricing.price_screens import doubtful_prices, odd_prices
from pricing.relative_value import term_rate_pct

_TRAILING_DAYS = 91
_STANDS_APART = "its yield is over 25 bp from those that mature around it, so its price may be stale"
# With 91 days left, a 32nd is 12 bp of yield. Bills are priced far more finely, and old bonds are bid wide.
_LAST_DAYS, _OTHERS_LAST_DAYS = 91, {"bill": 7, "bond": 365}


@table_asset(
    bonds.bond_analytics, {market.prices: SAME_DAY, market.securities: ONWARD}, settings=["floater_pairs"]
)
def bond_analytics(batch: Batch) -> Columns:
    """Street yield and risk at the day's price. A price far from all its neighbours' is set aside."""
    bonds = batch.without_gaps(
        batch.read("bonds/bond_analytics_prices", other_issuers=batch.settings.other_issuers())
    )
    flows = cash_flows(bonds)
    rate = pricing.yield_from_price(flows, bonds.clean_price)
    is_bill = bonds.security_type == "bill"
    last_days = bonds.security_type.map(_OTHERS_LAST_DAYS).astype(float).fillna(_LAST_DAYS)
    is_near = (bonds.maturity_date - bonds.date).dt.days < last_days
    discount = pricing.bill_discount_rate(bonds.clean_price, bonds.settlement_date, bonds.maturity_date)
    rows = bonds[["date", "cusip", "remaining_years"]].assign(
        accrued_interest=flows.accrued_interest,
        dirty_price=bonds.clean_price + flows.accrued_interest,
        yield_pct=rate,
        **pricing.risk_from_yield(flows, rate)._asdict(),
        discount_rate_pct=np.where(is_bill, discount, np.nan),
        is_near_maturity=is_near,
    )
    peers = 2 * rows.date.to_numpy("int64") + (bonds.security_type == "strip").to_numpy()  # STRIPS yield more
    stands_apart = ~is_bill & doubtful_prices(peers, rate, rows.dv01.to_numpy())
    rows["caveat"] = np.select([is_near, stands_apart], [NEAR_MATURITY, _STANDS_APART], np.array(None))
    is_odd = odd_prices(
        peers,
        rate,
        rows.dv01.to_numpy(),
        rows.dirty_price.to_numpy(),
        is_bill.to_numpy(),
    )
    reason = "set aside, an odd price: its yield is far from those of the securities that mature around it"
    batch.gap(rows.date[is_odd], rows.cusip[is_odd], reason)
    return rows[~is_odd]


@table_asset(
    bonds.curve_residuals,
    {**FIT_INPUTS, NODES["treasury_spline"]: SAME_DAY, NODES["treasury_svensson"]: SAME_DAY},
)
def curve_residuals(batch: Batch) -> Columns:
    """The rich/cheap screen: each note's and bond's yield against the curves fitted to its peers."""
    spline = batch.curves("treasury_spline")
    bonds = batch.read("bonds/coupon_bonds", fitted_only=False)
    bonds = priced_on(batch, bonds, spline, "treasury_spline", "load more prices for this day")
    flows = cash_flows(bonds)
    price, svensson_price = (
        pricing.fair_price(flows, curve, bonds.date) for curve in (spline, batch.curves("treasury_svensson"))
    )
    fitted = pricing.yield_from_price(flows, price)
    return bonds[["date", "cusip", "is_in_fit"]].assign(
        fitted_price=price,
        fitted_yield_pct=fitted,
        residual_bp=100 * (bonds.yield_pct - fitted),
        svensson_residual_bp=100 * (bonds.yield_pct - pricing.yield_from_price(flows, svensson_price)),
    )


@table_asset(
    bonds.relative_value,
    {
        **PRICED,
        richness.richness: DaysAffected(_TRAILING_DAYS),
        NODES["riskfree"]: SAME_DAY,
        NODES["treasury_spline"]: SAME_DAY,
    },
)
def relative_value(batch: Batch) -> Columns:
    """Spreads to the riskfree curve, carry and roll-down, and today's richness against its own past."""
    bonds = batch.read("bonds/priced_bonds", types=["bill", "note", "bond"], months_left=1)
    flows, price = cash_flows(bonds), bonds.clean_price
    riskfree, has_life = batch.curves("riskfree"), bonds.remaining_years >= 0.5
    repo = term_rate_pct(riskfree, bonds.date, bonds.settlement_date)
    carry = pricing.carry(flows, price, repo)
    roll_down = pricing.roll_down(flows, batch.curves("treasury_spline"), bonds.date)
    rows = bonds[["date", "cusip"]].assign(
        **pricing.curve_spreads(flows, riskfree, bonds.date, price)._asdict(),
        repo_rate_pct=repo,
        carry=carry.carry,
        carry_bp=np.where(has_life, carry.carry_bp, np.nan),
        roll_down_bp=np.where(has_life, roll_down, np.nan),
    )
    for column, is_missing, reason in (
        ("z_spread_bp", rows.z_spread_bp.isna(), "there is no riskfree curve that reaches every maturity"),
        (
            "carry",
            np.isnan(repo),
            "there is no riskfree curve for the financing rate; load swap quotes",
        ),
        (
            "roll_down_bp",
            np.isnan(roll_down) & has_life,
            "treasury_spline does not reach every maturity",
        ),
    ):
        batch.gap(rows.date[is_missing].unique(), column, reason)
    past = batch.read("bonds/relative_value_history", days_before=_TRAILING_DAYS)
    standing = pricing.trailing_standing(
        pd.factorize(past.cusip)[0], past.date, past.richness_bp, days=_TRAILING_DAYS
    )
    past = past.assign(richness_z_score=standing.z_score, richness_percentile=standing.percentile)
    return rows.merge(past.drop(columns="richness_bp"), on=["date", "cusip"], how="left")
