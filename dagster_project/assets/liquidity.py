"""Dispersion, STRIPS against each other and against bonds, and the exchange facility."""

import numpy as np

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import SAME_DAY
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.inputs.bond_terms import PRICED, cash_flows
from dagster_project.store.working.writing import Columns
from models import curves, liquidity, market
from pricing.exchange import even_triplets

dispersion = sql_asset(
    liquidity.liquidity,
    {**PRICED, curves.curve_residuals: SAME_DAY, market.calendar: SAME_DAY},
    sound_despite=[curves.curve_residuals],  # that no one curve fits is what it measures
)
bill_yield_gaps = sql_asset(liquidity.bill_yield_gaps, PRICED)
strips = sql_asset(liquidity.strips, PRICED)


@table_asset(liquidity.bond_strips, {**PRICED, liquidity.strips: SAME_DAY})
def bond_strips(batch: Batch) -> Columns:
    """Each note and bond against the sum of its STRIPS."""
    bonds = batch.read("liquidity/bond_strips_bonds")
    if bonds.empty:
        return {}
    zeros, flows = batch.read("liquidity/bond_strips_zeros"), cash_flows(bonds)
    value = pricing.strips_value(
        flows,
        bonds.date,
        strip_date=zeros.date,
        strip_maturity_date=zeros.maturity_date,
        strip_price=zeros.clean_price,
    )
    price = value.dirty_price + bonds.own_principal_gap.fillna(0)
    dirty = bonds.clean_price + flows.accrued_interest
    rows = bonds[["date", "cusip"]].assign(
        dirty_price=dirty,
        strips_price=price,
        price_gap=dirty - price,
        yield_gap_bp=100 * (pricing.yield_from_price(flows, price - flows.accrued_interest) - bonds.yield_pct),
        has_own_principal=bonds.own_principal_gap.notna(),
        interpolated_count=value.interpolated_count,
    )
    missing = rows[price.isna()]
    batch.gap(missing.date, missing.cusip, "one of its payments has no priced STRIPS near it")
    return rows[price.notna()]


@table_asset(liquidity.exchange_triplets, PRICED, settings=["exchange_fee_bp"])
def exchange_triplets(batch: Batch) -> Columns:
    """Where the exchange facility would be used, among bills and STRIPS with a month or more left."""
    zeros, fee = batch.read("liquidity/exchange_triplets_zeros"), batch.settings.exchange_fee_bp
    rate = pricing.single_payment_yield(zeros.clean_price, zeros.settlement_date, zeros.maturity_date)
    triplets = even_triplets(zeros.date, zeros.maturity_date)
    settlement, maturity = zeros.settlement_date.to_numpy(), zeros.maturity_date.to_numpy()
    gap = 100 * (rate[triplets[1]] - (rate[triplets[0]] + rate[triplets[2]]) / 2)
    is_outside = pricing.exchange_is_allowed(settlement[triplets[1]], *maturity[triplets]) & (np.abs(gap) > fee)
    (shorter, middle, longer), gap = triplets[:, is_outside], gap[is_outside]
    dates = settlement[middle], maturity[shorter], maturity[middle], maturity[longer]
    terms = {"shorter_yield_pct": rate[shorter], "longer_yield_pct": rate[longer], "fee_bp": fee}
    return (
        zeros[["date", "cusip"]]
        .take(middle)
        .assign(
            shorter_cusip=zeros.cusip.array[shorter],
            longer_cusip=zeros.cusip.array[longer],
            yield_pct=rate[middle],
            gap_bp=gap,
            band_bp=fee,
            receive=np.where(gap < 0, "middle", "wings"),
            payment_usd=np.where(
                gap < 0,
                pricing.exchange_payment(*dates, **terms, receive="middle"),
                pricing.exchange_payment(*dates, **terms, receive="wings"),
            ),
        )
    )
