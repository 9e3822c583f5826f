"""Conversion factors, delivery dates and the basis, against the exchange's figures and QuantLib."""

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

import pricing
from pricing.futures import basket_members


def test_the_exchanges_factors_of_december_2008():
    maturities = ["2010-10-31", "2013-10-31", "2018-11-15", "2038-05-15"]
    found = pricing.conversion_factor(
        ["TU", "FV", "TY", "US"], "2008-12-01", [1.5, 2.75, 3.75, 4.5], maturities
    )
    assert found.tolist() == [0.9229, 0.8653, 0.8357, 0.7943]
    with pytest.raises(ValueError, match="ES is not one of the contracts"):
        pricing.conversion_factor("ES", "2008-12-01", 4, "2038-05-15")


def test_delivery_dates_follow_the_bond_markets_calendar():
    dates = np.array(pricing.delivery_dates(["FV", "TY"], ["2026-03-01", "2024-09-01"])).T.astype(str).tolist()
    assert dates == [["2026-03-02", "2026-03-31", "2026-04-03"], ["2024-09-03", "2024-09-19", "2024-09-30"]]


def test_members_are_exactly_those_that_the_rules_admit():
    maturities, terms = np.arange("2026-01-28", "2056", 397, dtype="datetime64[D]"), [24, 60, 84, 120, 360]
    months = np.arange("1999-12", "2056", dtype="datetime64[M]").astype("datetime64[D]")
    for term in terms:
        expected = {
            (row, contract, month)
            for contract in pricing.FUTURES_CONTRACTS
            for row, maturity in enumerate(maturities)
            for month in months[pricing.is_deliverable(contract, months, maturity, term)]
            if (maturity - month).astype(int) <= 30.4 * term
        }
        assert expected <= set(zip(*basket_members(maturities, term), strict=True))
    assert pricing.is_deliverable("TY", ["2023-06-01", "2023-09-01"], "2033-05-15", 120).tolist() == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("coupon", "maturity", "settlement", "prices", "delivery", "expected"),
    [
        (4, "2030-02-28", "2025-10-16", (101.625, 109.6328125, 0.9272), "2026-01-06", 4.00891),
        (4, "2052-11-15", "2025-08-25", (86.375, 117.21875, 0.7352), "2025-12-31", 3.90219),
    ],
)
def test_a_vendors_implied_repo(coupon, maturity, settlement, prices, delivery, expected):
    flows = pricing.cash_flows(coupon, maturity, settlement)
    basis = pricing.futures_basis(flows, *prices, delivery, repo_rate_pct=expected)
    assert basis.implied_repo_pct == pytest.approx(expected, abs=1e-4)
    assert basis.net_basis == pytest.approx(0, abs=1e-5)
    assert basis.gross_basis == pytest.approx(prices[0] - prices[1] * prices[2])


@pytest.mark.parametrize("delivery", ["2025-09-30", "2025-11-15", "2025-12-31", "2026-06-30"])
def test_the_net_basis_is_the_cost_less_quantlibs_payments_carried_to_delivery(delivery):
    start, end = map(ql.DateParser.parseISO, ("2025-08-25", delivery))
    schedule = ql.MakeSchedule(ql.Date(15, 11, 2022), ql.Date(15, 11, 2052), ql.Period(6, ql.Months))
    bond = ql.FixedRateBond(0, 100, schedule, [0.04], ql.ActualActual(ql.ActualActual.Bond), ql.Unadjusted)
    repo = ql.InterestRate(0.05, ql.Actual360(), ql.Simple, ql.Annual)
    coupons = sum(
        flow.amount() * repo.compoundFactor(flow.date(), end)
        for flow in bond.cashflows()
        if start < flow.date() <= end
    )
    forward = (
        (86 + bond.accruedAmount(start)) * repo.compoundFactor(start, end) - coupons - bond.accruedAmount(end)
    )
    flows = pricing.cash_flows(4, "2052-11-15", "2025-08-25")
    found = pricing.futures_basis(flows, 86, 117, 0.7352, delivery, repo_rate_pct=5).net_basis
    assert found == pytest.approx(forward - 117 * 0.7352, abs=1e-10)


def test_356_of_a_vendors_rates(reference):
    cases = pd.read_csv(reference / "futures" / "implied_repo_exact_cases.csv")
    flows = pricing.cash_flows(cases.coupon_pct, cases.maturity_date, cases.settlement_date)
    delivery = pricing.delivery_dates(cases.contract, cases.delivery_month).last_delivery_date
    found = pricing.futures_basis(
        flows, cases.clean_price, cases.futures_price, cases.conversion_factor, delivery
    )
    assert len(cases) == 356
    assert np.abs(found.implied_repo_pct - cases.vendor_implied_repo_pct).max() < 1e-4
