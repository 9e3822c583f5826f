"""FRN spreads at market prices."""

import numpy as np

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.doubts import caveats_where
from dagster_project.engine.recipe import SAME_DAY
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.inputs.bond_terms import NEAR_MATURITY, PRICED
from dagster_project.inputs.frn_terms import FRN_INPUTS, NO_FIXINGS, NO_PAR_CURVE, floaters, frn_index
from dagster_project.inputs.swap_quotes import interpolated
from dagster_project.store.working.writing import Columns
from models import frns, market
from models.vocabulary import computed_names

_NEAR_MATURITY_DAYS = 60
_TENORS_TO_THREE_YEARS = ["1M", "3M", "6M", "1Y", "2Y", "3Y"]


def _curves_on_bills(batch: Batch) -> pricing.Curves:
    """The par curve with its first six months from the bills themselves, which yield up to 14 bp less."""
    quotes = batch.rows(market.par_yields, market.par_yields.c.tenor.in_(_TENORS_TO_THREE_YEARS))
    bills = interpolated(batch.read("frns/frn_spreads_bills"), quotes.date, quotes.tenor_years)
    quotes = quotes.assign(rate_pct=np.where(quotes.tenor_years < 1, bills, quotes.par_yield_pct))[
        np.isfinite(bills)
    ]
    quotes = quotes[quotes.groupby("date").tenor.transform("size") >= 3]
    return pricing.bootstrap_par_curves(quotes.date, quotes.tenor_years, quotes.rate_pct)


@table_asset(frns.frn_spreads, {**FRN_INPUTS, **PRICED, market.par_yields: SAME_DAY})
def frn_spreads(batch: Batch) -> Columns:
    """Treasury's discount margin, and Hartley and Jermann's excess spread, at the day's price."""
    rows = batch.without_gaps(batch.read("frns/frn_spreads_prices"))
    index, curves = frn_index(batch), batch.curves("treasury_par")
    on_bills = _curves_on_bills(batch)
    measures = [
        "index_pct",
        "accrued_interest",
        "discount_margin_bp",
        "excess_spread_bp",
        "excess_spread_on_bills_bp",
    ]
    found = np.full((len(rows), len(measures)), np.nan)
    for note, own in floaters(batch, rows):
        settlement, price = own.settlement_date, own.clean_price
        rate = pricing.frn_daily_index(note, index)[1][
            np.searchsorted(note.days, settlement.to_numpy("datetime64[D]"))
        ]
        accrued = pricing.frn_accrued_interest(note, index, settlement)
        margin = pricing.frn_margin_from_price(
            note, settlement, price, index_pct=rate, accrued_interest=accrued
        )
        terms = {"settlement_date": settlement, "clean_price": price, "accrued_interest": accrued}
        excess = (
            pricing.frn_excess_spread(note, index, curve, own.date, **terms) for curve in (curves, on_bills)
        )
        found[own.index] = np.column_stack([rate, accrued, margin, *excess])
    rows[measures] = found
    has_curve = curves.covers(rows.date, rows.remaining_years)
    batch.gap(rows.date[~has_curve], "excess_spread_bp", NO_PAR_CURVE)
    lacks_bills = rows.excess_spread_bp.notna() & rows.excess_spread_on_bills_bp.isna()
    batch.gap(rows.date[lacks_bills], "excess_spread_on_bills_bp", "under ten bills are priced")
    unknown = rows[rows.discount_margin_bp.isna() | (has_curve & rows.excess_spread_bp.isna())]
    batch.gap(unknown.date, unknown.cusip, NO_FIXINGS)
    days_left = (rows.maturity_date - rows.settlement_date).dt.days
    rows = rows.assign(cent_bp=360 / days_left, is_near_maturity=days_left < _NEAR_MATURITY_DAYS)
    return rows[computed_names(frns.frn_spreads)].assign(
        caveat=caveats_where({NEAR_MATURITY: rows.is_near_maturity})
    )


frn_term_structure = sql_asset(frns.frn_term_structure, {frns.frn_spreads: SAME_DAY})
