"""The reference CPI, index ratios and TIPS prices, against the regulation and QuantLib."""

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

import pricing

MONTHS = np.arange("2009-01", "2025-01", dtype="datetime64[M]")
SEASONS = 0.004 * np.sin(2 * np.pi * np.arange(12) / 12)
VALUES = (100 * np.exp(0.002 * np.arange(len(MONTHS)) + np.tile(SEASONS, len(MONTHS) // 12))).round(3)
CPI = pricing.monthly_cpi(MONTHS, VALUES)


def ql_date(day):
    return ql.DateParser.parseISO(str(day))


@pytest.mark.parametrize(
    ("coupon", "maturity", "issue", "rate", "ratio", "expected"),
    [
        (3.875, "2009-01-15", "1999-01-15", 3.898, 1, (99.811030, 0, 99.811030, 0)),
        (3.625, "2008-01-15", "1998-10-15", 3.65, 1.01074, (99.797017, 0.90625, 100.868837, 0.915983)),
        (1.875, "2036-01-15", "2026-01-30", 1.94, 0.99779, (99.413260, 0.077693, 99.193557, 0.077521)),
    ],
)
def test_the_regulations_examples_and_a_ratio_below_one(coupon, maturity, issue, rate, ratio, expected):
    found = pricing.tips_auction_price(pricing.cash_flows(coupon, maturity, issue), rate, ratio)
    assert tuple(np.concatenate(found)) == expected


def test_halves_round_up():
    assert pricing.index_ratio([200.001, 200.003], 200).tolist() == [1.00001, 1.00002]
    flows = pricing.cash_flows(0.125, "2030-01-15", "2020-08-07")  # 23 / 184 * 0.0625 is 0.0078125
    assert pricing.tips_auction_price(flows, 0, 1).accrued_interest == 0.007813


def test_october_2025_is_built_in_and_no_other_hole_is_filled():
    cpi = pricing.monthly_cpi(["2025-09-01", "2025-11-01", "2026-01-01"], [324.8, 324.122, 325])
    days = ["2025-12-15", "2026-01-01", "2026-01-15", "2026-02-01", "2026-02-02", "2026-03-15"]
    np.testing.assert_equal(
        pricing.reference_cpi(cpi, days), [325.1631, 325.604, 324.93471, 324.122, np.nan, np.nan]
    )


def test_the_first_published_cpi_outranks_a_revision_but_not_another_base():
    revised = pricing.monthly_cpi(["2016-06-01", "2016-07-01"], [241.018, 240.628])
    assert pricing.reference_cpi(revised, "2016-09-15") == 240.85553
    assert pricing.reference_cpi(pricing.monthly_cpi("2016-06-01", 110), "2016-09-01") == 110


def test_reference_cpi_yield_and_risk_agree_with_quantlib():
    ql.Settings.instance().evaluationDate = ql_date("2025-06-01")
    index, random = ql.USCPI(), np.random.default_rng(1)
    for month, value in zip(MONTHS.astype("datetime64[D]"), VALUES, strict=True):
        index.addFixing(ql_date(month), value, True)
    days = np.datetime64("2020-01-20") + random.integers(0, 1700, 60)
    theirs = [ql.CPI.laggedFixing(index, ql_date(day), ql.Period(3, ql.Months), ql.CPI.Linear) for day in days]
    assert pricing.reference_cpi(CPI, days) == pytest.approx(theirs, abs=5.1e-6)

    schedule = ql.MakeSchedule(ql_date("2020-01-15"), ql_date("2030-01-15"), ql.Period(6, ql.Months))
    count = ql.ActualActual(ql.ActualActual.Bond, schedule)
    bond, prices = ql.FixedRateBond(0, 100, schedule, [0.00125], count), random.uniform(85, 112, len(days))
    flows = pricing.cash_flows(0.125, "2030-01-15", days)
    rates = pricing.yield_from_price(flows, prices)
    assert rates.min() < 0
    durations = pricing.risk_from_yield(flows, rates).modified_duration
    for day, price, rate, duration in zip(map(ql_date, days), prices, rates, durations, strict=True):
        terms = count, ql.Compounded, ql.Semiannual
        own = bond.bondYield(ql.BondPrice(price, ql.BondPrice.Clean), *terms, day, 1e-12)
        assert rate == pytest.approx(100 * own, abs=1e-8)
        assert duration == pytest.approx(
            ql.BondFunctions.duration(bond, own, *terms, ql.Duration.Modified, day)
        )


def test_planted_seasons_are_found_from_earlier_years_alone():
    firsts = np.arange("2024-04", "2025-04", dtype="datetime64[M]")  # three months after January to December
    found = pricing.seasonal_factor(CPI, "2024-01-02", firsts)
    assert np.log(found) == pytest.approx(SEASONS, abs=1e-5)
    known = pricing.monthly_cpi(MONTHS[:-13], VALUES[:-13])
    assert pricing.seasonal_factor(known, "2024-01-02", firsts).tolist() == found.tolist()
    assert np.isnan(pricing.seasonal_factor(CPI, "2012-06-01", firsts)).all()


def test_the_swap_legs_of_the_papers_table_ii(reference):
    sheet = pd.read_excel(reference / "tips" / "INFLATION_SWAPS.xlsx", header=None, engine="calamine")
    quotes = {
        int(sheet[place][1][:-1]): sheet[place][sheet[place - 1] == pd.Timestamp("2008-12-30")].item()
        for place in range(1, 28, 2)
    }
    swaps = pricing.InflationSwaps("2008-12-30", list(quotes), list(quotes.values()))
    _, due, amount = pricing.payment_schedule(pricing.cash_flows(2.375, "2025-01-15", "2008-12-30"))
    years = (due - np.datetime64("2008-12-30")).astype(float) / 365
    legs = amount * (1 + swaps.rate_pct("2008-12-30", years) / 100) ** years
    assert legs[[0, 31]] == pytest.approx([1.1856, 1.5823], abs=0.016)
    assert legs[-1] == pytest.approx(135.9861, abs=0.1)
