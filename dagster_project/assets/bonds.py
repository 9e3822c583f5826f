"""The yield and risk of bills, notes, bonds and STRIPS."""

import numpy as np

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.doubts import caveats_where
from dagster_project.engine.recipe import ONWARD, SAME_DAY
from dagster_project.engine.table_assets import table_asset
from dagster_project.inputs.bond_terms import NEAR_MATURITY, STANDS_APART, cash_flows
from dagster_project.store.working.writing import Columns
from models import bonds, market
from pricing.price_screens import doubtful_prices, odd_prices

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
    rows["caveat"] = caveats_where({NEAR_MATURITY: is_near, STANDS_APART: stands_apart & ~is_near})
    is_odd = odd_prices(peers, rate, rows.dv01.to_numpy(), rows.dirty_price.to_numpy(), is_bill.to_numpy())
    reason = "set aside, an odd price: its yield is far from those of the securities that mature around it"
    batch.gap(rows.date[is_odd], rows.cusip[is_odd], reason)
    return rows[~is_odd]
