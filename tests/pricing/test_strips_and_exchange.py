"""Bennett, Garbade and Kambhu's figures."""

import duckdb
import numpy as np
import pytest
from pytest import approx

import pricing

SETTLEMENT = "1999-07-23"
AROUND_NOVEMBER = ("2006-08-15", "2006-11-15", "2007-02-15")
BILLS = ("1999-11-12", "1999-11-15", "1999-11-18")
BILL_YIELDS = pricing.single_payment_yield(
    pricing.bill_price([4.51, 4.50], SETTLEMENT, BILLS[::2]), SETTLEMENT, BILLS[::2]
).tolist()
EXAMPLES = {
    "2": (AROUND_NOVEMBER, (5.99, 6.02), "middle", 2.5, 2.2687),
    "3": (AROUND_NOVEMBER, (5.99, 6.02), "wings", 2.5, 2.3373),
    "4": (BILLS, BILL_YIELDS, "wings", 2.5, 0.1538),
    "4 as rounded": (BILLS, BILL_YIELDS, "wings", 100 * (4.660 - sum(BILL_YIELDS) / 2), 0.1583),
    "A1": (AROUND_NOVEMBER, (5.89, 5.92), "middle", 2.5, 2.2898),
    "A2": (AROUND_NOVEMBER, (5.94, 6.07), "middle", 2.5, 2.3441),
    "B1": (("2006-05-15", "2006-11-15", "2007-05-15"), (5.97, 6.03), "middle", 10, 8.7876),
}


@pytest.mark.parametrize(("dates", "yields", "receive", "fee", "due"), EXAMPLES.values(), ids=EXAMPLES)
def test_exchange_payments_in_python_and_in_sql(small, dates, yields, receive, fee, due):
    found = pricing.exchange_payment(
        SETTLEMENT, *dates, shorter_yield_pct=yields[0], longer_yield_pct=yields[1], receive=receive, fee_bp=fee
    )
    assert found == approx(due, abs=2e-4)
    assert small.value(
        "select exchange_payment(?, ?, ?, ?, ?, ?, ?, ?)", SETTLEMENT, *dates, *yields, receive, fee
    ) == approx(found[0], abs=1e-9)


def test_the_macro_refuses_an_unknown_direction(small):
    with pytest.raises(duckdb.Error, match="middle or wings"):
        small.value("select exchange_payment(?, ?, ?, ?, 6, 6, 'both', 2.5)", SETTLEMENT, *AROUND_NOVEMBER)


@pytest.mark.parametrize(
    ("middle", "days"),
    [("1999-09-30", 14), ("1999-12-30", 28), ("2000-05-25", 42), ("2001-05-15", 122), ("2006-11-15", 184)],
)
def test_table_7(middle, days):
    shorter = np.datetime64(middle) - days // 2
    assert pricing.exchange_is_allowed(
        SETTLEMENT, shorter, middle, shorter + np.array([days, days + 1])
    ).tolist() == [True, False]


def test_table_4():
    issues = {
        "2026-11-15": (6.5, 11.49),
        "2027-11-15": (6.125, 22.52),
        "2028-08-15": (5.5, 11.78),
        "2028-11-15": (5.25, 10.95),
        "2029-02-15": (5.25, 11.35),
        "2029-08-15": (6.125, 11.18),
    }
    coupons, amounts = zip(*issues.values(), strict=True)
    flows = pricing.cash_flows(coupons, list(issues), "1999-10-06")
    assert pricing.most_reconstituted(flows, amounts)[[5, 4, 1, 0]] == approx([0, 0.33, 0.28, 0.95], abs=0.005)
    assert pricing.most_reconstituted(flows, amounts, cap_pct=5)[[0, 1]] == approx([0.5745, 0.28], abs=0.005)


def test_a_bond_is_the_sum_of_its_strips():
    flows = pricing.cash_flows(4, ["2025-11-15", "2030-11-15"], "2024-06-26")
    value = pricing.strips_value(
        flows,
        "2024-06-25",
        strip_date="2024-06-25",
        strip_maturity_date=["2024-11-15", "2025-11-15"],
        strip_price=[98, 94],
    )
    between = 98 * (94 / 98) ** (181 / 365)
    assert value.dirty_price == approx([0.02 * 98 + 0.02 * between + 1.02 * 94, np.nan], nan_ok=True)
    assert value.interpolated_count[0] == 1


def test_svensson_finds_planted_parameters():
    truth = pricing.SvenssonFits("2024-06-25", 4.5, 0.8, -2.0, 1.5, 1.7, 11.0, 0.25, 31, 0)
    flows = pricing.cash_flows(3, pricing.add_months("2024-11-15", 3 * np.arange(118)), "2024-06-26")
    fit = pricing.fit_svensson(flows, "2024-06-25", pricing.fair_price(flows, truth.curves(), "2024-06-25"))
    assert np.concatenate(fit[1:7]) == approx(truth[1:7], abs=0.01)
    x, y = 5 / 1.7, 5 / 11
    formula = (
        4.5 + (0.8 - 2) * (1 - np.exp(-x)) / x + 2 * np.exp(-x) + 1.5 * ((1 - np.exp(-y)) / y - np.exp(-y))
    )
    assert fit.curves().zero_rate_pct("2024-06-25", 5) == approx(formula, abs=1e-5)


def test_svensson_prices_odd_first_coupons_and_cycles_that_meet_in_february():
    truth = pricing.SvenssonFits("2024-06-25", 4.5, 0.8, -1.5, 2.0, 1.5, 11.0, 0.2, 30, 0)
    maturities = np.array([f"{year}-08-{day}" for year in range(2025, 2054, 2) for day in (15, 28, 30, 31)])
    is_long = np.char.endswith(maturities, "15")
    flows = pricing.cash_flows(
        np.resize([0, 2, 5], len(maturities)),
        maturities,
        np.resize(["2024-06-25", "2024-06-26", "2024-06-26", "2024-08-29", "2024-06-26"], len(maturities)),
        dated_date="2024-06-03",
        first_coupon_date=np.where(is_long & (np.arange(len(maturities)) % 8 == 0), "2025-02-15", "NaT"),
    )
    fit = pricing.fit_svensson(flows, "2024-06-25", pricing.fair_price(flows, truth.curves(), "2024-06-25"))
    assert fit.rmse_bp < 0.01
    years = [2, 5, 10, 25]
    found, planted = (fits.curves().zero_rate_pct("2024-06-25", years) for fits in (fit, truth))
    np.testing.assert_allclose(found, planted, atol=1e-4)
