"""Each security's richness, in the market and at auction."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import table_asset
from dagster_project.inputs.bond_terms import PRICED, cash_flows, priced_on
from dagster_project.inputs.swap_quotes import CARRY_DAYS
from dagster_project.store.working.writing import Columns
from models import curves, market, richness
from models.curves import NODES
from models.vocabulary import computed_names

_CDS_AGE_DAYS = 5
_CURVES = {NODES["riskfree"]: SAME_DAY, curves.credit_curves: DaysAffected(CARRY_DAYS)}
_REMEDY = "load swap quotes for this day"


def _credit_adjusted_price(
    batch: Batch, bonds: pd.DataFrame, flows: pricing.CashFlows, riskfree: pricing.Curves
) -> Any:
    nodes = batch.rows(curves.credit_curves, days_before=CARRY_DAYS)
    credit = pricing.CreditCurves.from_nodes(
        nodes.date, nodes.tenor_years, nodes.hazard_rate_pct, nodes.spread_bp
    )
    days, day = np.unique(bonds.date.to_numpy("datetime64[D]"), return_inverse=True)
    quoted = np.append(credit.dates, np.datetime64("1970-01-01"))[
        np.searchsorted(credit.dates, days, side="right") - 1
    ]
    is_fresh = pricing.BOND_MARKET.count_days(quoted, days) <= _CDS_AGE_DAYS
    batch.gap(
        days[~is_fresh], "credit_adjusted_richness_bp", "there is no CDS quote of the last five business days"
    )
    price, rows = np.full(len(bonds), np.nan), is_fresh[day]
    price[rows] = pricing.credit_adjusted_fair_price(
        flows.take(rows), riskfree, credit, days[day][rows], credit_date=quoted[day][rows]
    )
    return price


def _against_fair_value(
    batch: Batch, bonds: pd.DataFrame, flows: pricing.CashFlows, riskfree: pricing.Curves
) -> dict[str, Any]:
    """Both measures, for bonds that have a date, a clean_price and a yield_pct."""
    columns = {}
    for kind, price in (
        ("", pricing.fair_price(flows, riskfree, bonds.date)),
        ("credit_adjusted_", _credit_adjusted_price(batch, bonds, flows, riskfree)),
    ):
        columns[f"{kind}fair_price"] = price
        columns[f"{kind}price_premium"] = bonds.clean_price - price
        columns[f"{kind}richness_bp"] = 100 * (pricing.yield_from_price(flows, price) - bonds.yield_pct)
    return columns


@table_asset(richness.richness, {**PRICED, **_CURVES})
def richness_by_security(batch: Batch) -> Columns:
    """Yield premium over fair value on the riskfree curve (Fleckenstein and Longstaff, Treasury Richness)."""
    riskfree = batch.curves("riskfree")
    bonds = batch.read("bonds/priced_bonds", types=["bill", "note", "bond"], months_left=1)
    bonds = priced_on(batch, bonds, riskfree, "riskfree", _REMEDY)
    sources = batch.rows(NODES["riskfree"], NODES["riskfree"].c.years == 0).set_index("date").source
    return bonds[["date", "cusip", "maturity_bucket"]].assign(
        **_against_fair_value(batch, bonds, cash_flows(bonds), riskfree),
        curve_source=sources.reindex(bonds.date).array,
    )


@table_asset(richness.auction_premia, {market.auctions: SAME_DAY, market.securities: ONWARD, **_CURVES})
def auction_premia(batch: Batch) -> Columns:
    """Each auction's price against the fair price for its issue date, on the auction day's closing curve."""
    riskfree = batch.curves("riskfree")
    sales = priced_on(batch, batch.read("richness/auction_premia_sales"), riskfree, "riskfree", _REMEDY)
    lacks_coupon = (sales.security_type != "bill") & sales.coupon_pct.isna()
    batch.gap(sales.date[lacks_coupon], sales.cusip[lacks_coupon], "its coupon is unknown")
    sales = sales[~lacks_coupon].reset_index(drop=True)
    flows = cash_flows(sales, "issue_date")
    sales = sales.assign(yield_pct=pricing.yield_from_price(flows, sales.price))
    sales = sales.assign(**_against_fair_value(batch, sales, flows, riskfree))
    unsized = sales[sales.accepted_usd.isna()]
    batch.gap(unsized.date, unsized.cusip, "no premium_usd: the amount sold is unknown")
    return sales.assign(
        premium_usd=sales.price_premium / 100 * sales.accepted_usd,
        credit_adjusted_premium_usd=sales.credit_adjusted_price_premium / 100 * sales.accepted_usd,
    )[computed_names(richness.auction_premia)]
