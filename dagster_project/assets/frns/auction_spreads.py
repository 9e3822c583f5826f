"""What FRN auctions paid above fair value, and what that cost."""

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import table_asset
from dagster_project.inputs.floater_swaps import NO_SWAPS, SWAP_INPUTS, Swaps
from dagster_project.inputs.frn_terms import FRN_INPUTS, NO_FIXINGS, NO_PAR_CURVE, floaters, frn_index
from dagster_project.store.working.writing import Columns
from models import frns, market
from models.vocabulary import computed_names

_VOLATILITY_AGE_DAYS = 31
_FIRST_FRN_MONTH = pd.Period("2014-01")


def _weekly_model(batch: Batch, sales: pd.DataFrame, curves: pricing.Curves) -> pd.DataFrame:
    weeks = np.maximum(np.rint((sales.maturity_date - sales.issue_date).dt.days / 365.25 * 52), 1).astype(int)
    volatility = sales.volatility_pct.fillna(batch.settings.rate_volatility_pct)
    fair = pricing.frn_weekly_fair_spread(
        curves, sales.date, weeks=weeks, accrued_interest=sales.accrued_interest
    )
    bill_rate = curves.par_yield_pct(sales.date, 0.25)
    return sales.assign(
        weekly_fair_spread_bp=fair,
        weekly_excess_spread_bp=sales.high_discount_margin_bp - fair,
        rule_of_thumb_bp=pricing.frn_rule_of_thumb(curves, sales.date),
        volatility_source=np.where(sales.volatility_pct.isna(), "default", "series"),
        volatility_pct=volatility,
        convexity_bp=pricing.frn_convexity_adjustment(curves, sales.date, volatility, weeks=weeks),
        moneyness_spread_bp=pricing.frn_moneyness_spread(
            sales.excess_spread_bp, bill_rate, quarters=weeks / 13
        ),
    )


def _swap_replication(swaps: Swaps, sales: pd.DataFrame) -> pd.DataFrame:
    sales = swaps.best_basis(sales)
    swap_spread = 100 * (swaps.par_rate_pct(sales) - swaps.leg(sales, swaps.treasury).par_rate_pct)
    excess = pricing.swap_excess_spread(
        sales.high_discount_margin_bp, swap_spread_bp=swap_spread, basis_bp=sales.basis_bp
    )
    return sales.assign(
        swap_excess_spread_bp=excess, basis_source=sales.basis_source.where(np.isfinite(excess))
    )


@table_asset(
    frns.frn_auction_spreads,
    {**FRN_INPUTS, **SWAP_INPUTS, market.series: DaysAffected(_VOLATILITY_AGE_DAYS)},
    settings=["rate_volatility_pct"],
)
def frn_auction_spreads(batch: Batch) -> Columns:
    """What each FRN auction paid above the spread that the curve justifies (Hartley and Jermann)."""
    sales = batch.read("frns/frn_auction_spreads_sales")
    if sales.empty:
        return sales
    index, swaps = frn_index(batch), Swaps(batch)
    sales = sales.assign(
        excess_spread_bp=np.nan,
        accrued_interest=np.nan,
        date=sales.auction_date,
        settlement_date=sales.issue_date,
    )
    for note, own in floaters(batch, sales):
        accrued = sales.loc[own.index, "accrued_interest"] = pricing.frn_accrued_interest(
            note, index, own.issue_date
        )
        sales.loc[own.index, "excess_spread_bp"] = pricing.frn_excess_spread(
            note,
            index,
            swaps.treasury,
            own.date,
            settlement_date=own.issue_date,
            clean_price=own.price,
            accrued_interest=accrued,
        )
    sales["fair_spread_bp"] = sales.high_discount_margin_bp - sales.excess_spread_bp
    sales = _swap_replication(swaps, _weekly_model(batch, sales, swaps.treasury))
    has_curve = swaps.treasury.covers(sales.date, 2.25)
    for is_missing, reason in (
        (~has_curve, NO_PAR_CURVE),
        (has_curve & sales.excess_spread_bp.isna(), NO_FIXINGS),
        (
            has_curve & sales.convexity_bp.isna(),
            "no convexity_bp: the tree cannot take a forward rate at or below zero",
        ),
        (has_curve & sales.swap_excess_spread_bp.isna(), f"no swap_excess_spread_bp: {NO_SWAPS}"),
    ):
        batch.gap(sales.date[is_missing], sales.cusip[is_missing], reason)
    return sales[computed_names(frns.frn_auction_spreads)]


@table_asset(
    frns.frn_excess_cost, {frns.frn_auction_spreads: SAME_DAY, market.auctions: SAME_DAY}, all_days_at_once=True
)
def frn_excess_cost(batch: Batch) -> Columns:
    """Each sale's excess spread on its amount, over its life. Later years hold what is committed so far."""
    sales = batch.read("frns/frn_excess_cost_sales")
    if sales.empty:
        return sales
    years, cost = pricing.frn_excess_cost(
        sales.issue_date, sales.maturity_date, sales.accepted_usd, sales.excess_spread_bp
    )
    sold = set(sales.auction_date.dt.to_period("M"))
    needed = (
        pd.period_range(max(pd.Period(f"{year - 2}-01"), _FIRST_FRN_MONTH), f"{year}-12", freq="M")
        for year in years
    )
    rows = pd.DataFrame(
        {"year": years, "cost_usd": cost, "is_complete": [sold.issuperset(months) for months in needed]}
    )
    for is_missing, reason in (
        (rows.cost_usd.isna(), "a sale's excess spread or amount is unknown"),
        (~rows.is_complete, "not all of its notes' auctions are loaded or held yet, so the cost is a part"),
    ):
        batch.gap([None] * is_missing.sum(), rows.year[is_missing].astype(str), reason)
    return rows
