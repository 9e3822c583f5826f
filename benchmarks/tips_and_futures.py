"""Real yields with their index ratios, and the futures basis."""

from typing import Any

import numpy as np
import QuantLib as ql

import pricing
from benchmarks.bonds import STREET, clean, quantlib_bonds, quantlib_date
from benchmarks.comparison import Agreement, Comparison, timed
from dagster_project.engine.batch import Batch
from dagster_project.inputs.bond_terms import cash_flows
from models import futures

_MOST_ROWS = 60_000


def tips_days(batch: Batch) -> Comparison:
    """On a made-up CPI, so that any market will do."""
    rows = batch.read("tips/real_residuals_prices")
    rows = rows[rows.remaining_years > 0.6]  # with one payment left our yield is simple, and theirs compounds
    months = np.arange(
        "1990-01", rows.date.max().to_datetime64() + np.timedelta64(62, "D"), dtype="datetime64[M]"
    )
    values, base = (50 * 1.002 ** np.arange(len(months))).round(3), 80.0
    flows, cpi, prices = cash_flows(rows), pricing.monthly_cpi(months, values), rows.clean_price.to_numpy()

    def ours() -> Any:
        rate = pricing.yield_from_price(flows, prices)
        ratio = pricing.index_ratio(pricing.reference_cpi(cpi, flows.settlement_date), base)
        return 100 * rate, pricing.risk_from_yield(flows, rate).modified_duration, ratio

    ql.Settings.instance().evaluationDate = quantlib_date(months[-1])
    index, lag, bonds = ql.USCPI(), ql.Period("3M"), quantlib_bonds(rows, ql.Unadjusted)
    for month, value in zip(months, values, strict=True):
        index.addFixing(quantlib_date(month), value, True)
    inputs = [
        (bonds[row.cusip], quantlib_date(row.settlement_date), row.clean_price) for row in rows.itertuples()
    ]

    def theirs() -> Any:
        results = []
        for bond, day, price in inputs:
            rate = ql.BondFunctions.bondYield(bond, clean(price), *STREET, day)
            duration = ql.BondFunctions.duration(bond, rate, *STREET, ql.Duration.Modified, day)
            results.append((1e4 * rate, duration, ql.CPI.laggedFixing(index, day, lag, ql.CPI.Linear) / base))
        return results

    (our_values, our_seconds), (their_values, their_seconds) = timed(ours, 4), timed(theirs)
    gaps = np.abs(np.transpose(our_values) - np.array(their_values)).max(axis=0)
    measures = ("real yield, bp", 1e-4), ("duration", 1e-6), ("index ratio, which only we round", 5.1e-6)
    agreements = [Agreement(name, gap, limit) for (name, limit), gap in zip(measures, gaps, strict=True)]
    return Comparison("TIPS-day", len(rows), our_seconds, their_seconds, agreements)


def futures_basis(batch: Batch) -> Comparison:
    """Each front basket against a made-up futures price, since most markets come without any."""
    rows = batch.read("bonds/priced_bonds", types=["note", "bond"], months_left=1)
    month = (rows.date.to_numpy("datetime64[M]").astype(int) + 1) // 3 * 3 + 2
    rows = rows.assign(delivery_month=month.astype("datetime64[M]").astype("datetime64[ms]"))
    rows = rows.merge(batch.rows(futures.futures_baskets)).tail(_MOST_ROWS)
    flows, prices, factors = cash_flows(rows), rows.clean_price.to_numpy(), rows.conversion_factor.to_numpy()
    delivery, quotes = rows.last_delivery_date.to_numpy("datetime64[D]"), (prices / factors).round()

    def ours() -> Any:
        return pricing.futures_basis(flows, prices, quotes, factors, delivery, repo_rate_pct=4)[1:]

    bonds = quantlib_bonds(rows, ql.Unadjusted)
    inputs = [
        (
            bonds[row.cusip],
            quantlib_date(row.settlement_date),
            quantlib_date(row.last_delivery_date),
            price,
            paid,
        )
        for row, price, paid in zip(rows.itertuples(), prices, quotes * factors, strict=True)
    ]

    def theirs() -> Any:
        functions, results = ql.BondFunctions, []
        for bond, start, end, price, paid in inputs:
            cost, proceeds = price + bond.accruedAmount(start), paid + bond.accruedAmount(end)
            financed = cost * (end - start)
            if (due := functions.nextCashFlowDate(bond, start)) <= end:
                coupon = functions.nextCashFlowAmount(bond, start)
                proceeds, financed = proceeds + coupon, financed - coupon * (end - due)
            results.append((cost - proceeds + 0.04 * financed / 360, 36_000 * (proceeds - cost) / financed))
        return results

    (our_values, our_seconds), (their_values, their_seconds) = timed(ours, 4), timed(theirs)
    net, repo = np.abs(np.transpose(our_values) - np.array(their_values)).max(axis=0)
    agreements = [Agreement("net basis", net, 1e-9), Agreement("implied repo, bp", 100 * repo, 1e-6)]
    return Comparison("futures basis", len(rows), our_seconds, their_seconds, agreements)
