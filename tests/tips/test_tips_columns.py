"""Real yields, breakevens and mispricing, on a CPI with planted seasons, against QuantLib and by hand."""

import math

import numpy as np
import pandas as pd
import pytest

from models import bonds, market, raw, tips
from tests.bonds.by_hand import Bond, days, discount, give_curve
from tests.support.proofs import proves
from tests.support.tables import assert_rows

DAY, SETTLES = "2024-08-30", "2024-09-03"
NOMINAL, SVENSSON, REAL = (3.6, 0.11), (3.7, 0.04), (1.3, 0.025)
TIPS, PRICE, BASE_CPI = Bond("TIPS", 2.375, "2008-04-15", "2028-04-15", "tips"), 102.75, 71.3
# The log of the CPI less its trend, from January to December. They sum to zero.
SEASONS = np.array([-4, -2, 0.2, 1.5, 3, 3.7, 3.1, 2.2, 1.4, -0.1, -3, -6]) / 1000


def give_cpi(tables):
    """Only the years from which 2024 may learn have the seasons."""
    months = pd.date_range("2012-07-01", "2023-06-01", freq="MS")
    values = 100 * np.exp(0.002 * np.arange(len(months)) + SEASONS[months.month - 1])
    tables.give(market.series, {"date": months, "value": values}, series="cpiaucns")
    others = pd.date_range("2010-01-01", "2024-05-01", freq="MS").difference(months)
    tables.give(market.series, {"date": others}, value=120.0, series="cpiaucns")
    tables.give(
        market.series, {"date": ["2024-06-01", "2024-07-01"], "value": [133.1, 133.9]}, series="cpiaucns"
    )


def season(date):
    """Lagged by three months and interpolated, like the reference CPI."""
    day = pd.Timestamp(date)
    this, following = SEASONS[day.month - 4], SEASONS[day.month - 3]
    return math.exp(this + (following - this) * (day.day - 1) / day.days_in_month)


def give_priced(tables, *priced):
    for bond, price in priced:
        bond.give(tables)
        bond.give_price(tables, DAY, SETTLES, price)


def give_tips(tables):
    give_priced(tables, (TIPS, PRICE))
    give_cpi(tables)
    tables.give(raw.tips_terms, {"cusip": "TIPS", "dated_date": "2008-04-15", "base_cpi": BASE_CPI})
    tables.compute(market.reference_cpi)
    tables.compute(market.tips_terms)


def swap_pct(years):
    """A straight line, which any spline reproduces, and flat before the first quote."""
    return 2.1 + 0.03 * max(years, 1)


def give_swaps(tables, tenors=(1, 2, 5, 10)):
    quotes = [{"tenor": f"{years}Y", "tenor_years": years, "rate_pct": swap_pct(years)} for years in tenors]
    tables.give(market.swap_rates, quotes, date=DAY, rate_index="cpi")
    others = {"rate_index": ["sofr", "cpi"], "set_aside_reason": [None, "a bad print"]}
    tables.give(market.swap_rates, others, date=DAY, tenor="3Y", tenor_years=3, rate_pct=3.9)


def par_yield_pct(curve, years):
    """Coupons count back from maturity, so the first period is short."""
    annuity = sum(min(time, 0.5) * discount(curve, time) for time in np.arange(years, 0, -0.5))
    return 100 * (1 - discount(curve, years)) / annuity


@proves(tips.tips_analytics)
def test_a_tips_yield_and_risk_are_real_and_its_invoice_has_grown_with_the_cpi(tables):
    give_tips(tables)
    give_priced(tables, (Bond("NOTE", 3.5, "2023-04-30", "2028-04-30"), 99))
    give_curve(tables, "treasury_spline", DAY, NOMINAL)
    give_curve(tables, "treasury_par", DAY, SVENSSON)
    ratio = round(round(133.1 + 2 / 30 * (133.9 - 133.1), 5) / BASE_CPI, 5)
    accrued, rate = 2.375 / 2 * 141 / 183, TIPS.yield_pct(PRICE, SETTLES)
    duration, convexity = TIPS.duration_and_convexity(rate, SETTLES)
    expected = {
        "remaining_years": 1324 / 365,
        "index_ratio": ratio,
        "accrued_interest": accrued,
        "invoice_price": (PRICE + accrued) * ratio,
        "real_yield_pct": rate,
        "modified_duration": duration,
        "convexity": convexity,
        "dv01": duration * (PRICE + accrued) / 1e4,
        "breakeven_pct": par_yield_pct(NOMINAL, 1324 / 365) - rate,
        "seasonally_adjusted_real_yield_pct": TIPS.yield_pct(
            PRICE * season(SETTLES) / season("2028-04-15"), SETTLES
        ),
        "is_near_maturity": False,
    }
    assert_rows(tables.compute(tips.tips_analytics), expected, atol=1e-8)


def test_adjustment_removes_the_sawtooth_of_a_market_that_prices_the_seasons(tables):
    """Each payment is worth its season, and is otherwise discounted at one real yield of 1.8%."""
    give_cpi(tables)
    for month in ("01", "04", "07", "10"):
        bond = Bond(month, 0.625, f"2022-{month}-15", f"2027-{month}-15", "tips")
        for_seasons = sum(
            amount * (season(paid) / season(SETTLES) - 1) / 1.009 ** (2 * days(SETTLES, paid) / 365)
            for paid, amount in bond.payments(SETTLES)
        )
        give_priced(tables, (bond, bond.clean_price(1.8, SETTLES) + for_seasons))
    found = tables.compute(tips.tips_analytics)
    assert np.ptp(found.real_yield_pct) > 0.2
    # Only the principal's season is taken out, and the coupons' are worth up to 0.3 bp.
    assert found.seasonally_adjusted_real_yield_pct.tolist() == pytest.approx([1.8] * 4, abs=0.003)


def test_without_a_cpi_or_a_spline_real_yields_and_breakevens_stay_and_the_rest_says_why(tables):
    give_priced(tables, (TIPS, PRICE), (Bond("WILD", 0.375, "2015-07-15", "2025-07-15", "tips"), 97.6))
    give_curve(tables, "treasury_par", DAY, SVENSSON)
    found, rate = tables.compute(tips.tips_analytics), TIPS.yield_pct(PRICE, SETTLES)
    assert_rows(
        found[:1], {"real_yield_pct": rate, "breakeven_pct": par_yield_pct(SVENSSON, 1324 / 365) - rate}
    )
    unknown = dict.fromkeys(["index_ratio", "invoice_price", "seasonally_adjusted_real_yield_pct"])
    assert_rows(found, {"is_near_maturity": [False, True], **unknown})
    reasons = tables.gaps(tips.tips_analytics).set_index("subject").reason
    assert "load the CPI" in reasons["index_ratio"]
    assert "seasons are unknown" in reasons["seasonally_adjusted_real_yield_pct"]


def test_a_mistyped_price_is_set_aside(tables):
    cusips = [str(year) for year in range(2027, 2048)]
    terms = {"cusip": cusips, "maturity_date": [f"{year}-01-15" for year in cusips]}
    tables.give(market.securities, terms, security_type="tips", coupon_pct=1.75)
    prices = {"cusip": cusips, "clean_price": [59.5 if cusip == "2034" else 99.5 for cusip in cusips]}
    tables.give(market.prices, prices, date=DAY, settlement_date=SETTLES)
    assert set(cusips) - set(tables.compute(tips.tips_analytics).cusip) == {"2034"}
    assert "an odd price" in tables.gaps(tips.tips_analytics).set_index("subject").reason["2034"]
    give_curve(tables, "treasury_real", DAY, REAL)
    assert set(cusips) - set(tables.compute(tips.real_residuals).cusip) == {"2034"}
    assert tables.compute(bonds.bond_analytics).empty  # no TIPS reaches a nominal measure


@proves(tips.breakevens)
def test_a_breakeven_is_the_nominal_less_the_real_zero_rate(tables):
    give_curve(tables, "treasury_svensson", DAY, SVENSSON)
    give_curve(tables, "treasury_spline", DAY, NOMINAL)
    give_curve(tables, "treasury_real", DAY, REAL)
    give_swaps(tables)
    found, years = tables.compute(tips.breakevens), np.arange(2, 31)
    # The spot rate is 2.4 + 0.015 t, so the forward rate from t to t + 5 is 2.4 + 0.015 (2t + 5).
    spot, forward = 2.4 + 0.015 * years, np.where(years <= 10, 2.4 + 0.015 * (2 * years + 5), np.nan)
    assert_rows(found, {"tenor_years": years, "breakeven_pct": spot, "forward_breakeven_pct": forward})
    expected = {
        "inflation_swap_pct": [2.19, 2.31, None],  # the last lies far beyond the quotes
        "mispricing_bp": [
            1e4 * (math.exp(0.01375) * 1.0219 - math.exp(0.0382)),
            1e4 * (math.exp(0.01475) * 1.0231 - math.exp(0.0398)),
            None,
        ],
    }
    assert_rows(found[found.tenor_years.isin([3, 7, 20])], expected)


def give_tips_with_seasons(tables):
    """Without the seasons all lie on a flat curve, but for two of one maturity that are 7 bp to either side."""
    due = [f"{year}-{month}-15" for year in range(2027, 2031) for month in ("01", "04", "07", "10")]
    planted = [(maturity, maturity, 0) for maturity in ["2026-07-15", *due]]
    for cusip, maturity, cheap_bp in [*planted, ("CHEAP", due[9], 7), ("DEAR", due[9], -7)]:
        bond = Bond(cusip, 1.0, f"2020{maturity[4:]}", maturity, "tips")
        fair = bond.fair_price((1.5 + cheap_bp / 100, 0), DAY, SETTLES)
        give_priced(tables, (bond, fair * season(maturity) / season(SETTLES)))


@proves(tips.real_residuals)
def test_a_real_residual_shows_what_is_cheap_and_not_the_month_of_maturity(tables):
    give_tips_with_seasons(tables)
    give_cpi(tables)
    tables.compute(tips.tips_analytics)
    semiannual_bp = 7 * math.exp(0.015 / 2)
    expected = {"residual_bp": [0] * 16 + [semiannual_bp, -semiannual_bp], "caveat": None}
    assert_rows(tables.compute(tips.real_residuals), expected, atol=0.03)


def test_without_the_cpi_a_real_residual_has_the_seasons_and_says_so(tables):
    give_tips_with_seasons(tables)
    tables.compute(tips.tips_analytics)
    found = tables.compute(tips.real_residuals).set_index("cusip")
    assert found.residual_bp["2027-04-15"] - found.residual_bp["2027-10-15"] > 15
    assert set(found.caveat) == {"the CPI is not loaded, so its residual includes the seasons"}


MATCH = Bond("MATCH", 3.5, "2023-04-30", "2028-04-30")


def mispricing(tables):
    give_curve(tables, "treasury_spline", DAY, NOMINAL)
    tables.compute(bonds.bond_analytics)
    tables.compute(tips.tips_analytics)
    return tables.compute(tips.tips_mispricing)


@proves(tips.tips_mispricing)
def test_mispricing_is_for_100_of_adjusted_principal_whatever_the_index_ratio(tables):
    give_tips(tables)  # its index ratio is 1.87
    further = Bond("FURTHER", 2.375, "2018-05-15", "2028-05-15")
    other_coupon = Bond("COUPON", 5.25, "2021-04-30", "2028-04-30")
    give_priced(tables, (MATCH, 98.5), (further, 94.7), (other_coupon, 104.4))
    give_swaps(tables)
    # The package pays the note's coupon on the TIPS's dates. STRIPS make up what the swapped TIPS lacks.
    package, cost = Bond("PACKAGE", 3.5, "2008-04-15", "2028-04-15"), PRICE + TIPS.accrued(SETTLES)
    for (paid, real), (_, wanted) in zip(TIPS.payments(SETTLES), package.payments(SETTLES), strict=True):
        years = days(DAY, paid) / 365
        inflation = (1 + swap_pct(years) / 100) ** (days(SETTLES, paid) / 365) * season(paid) / season(SETTLES)
        cost += (wanted - real * inflation) * discount(NOMINAL, years) / discount(NOMINAL, 4 / 365)
    swapped, nominal = (
        package.yield_pct(cost - package.accrued(SETTLES), SETTLES),
        MATCH.yield_pct(98.5, SETTLES),
    )
    found = mispricing(tables)
    # Which swap rate holds for the four days until settlement is a choice, worth 0.001 bp.
    expected = {"treasury_cusip": "MATCH", "swapped_yield_pct": swapped, "treasury_yield_pct": nominal}
    assert_rows(found, expected, atol=2e-5)
    assert_rows(found, {"mispricing_bp": 100 * (swapped - nominal)}, atol=2e-3)


def test_a_pair_needs_a_year_of_life_a_match_within_31_days_and_swaps_but_no_index_ratio(tables):
    maturities = {
        "LAST_YEAR": ("2025-07-15", "2025-07-31"),
        "MATCHED": ("2027-07-15", "2027-08-15"),
        "TOO_LONG": ("2044-02-15", "2044-02-15"),
        "UNMATCHED": ("2029-07-15", "2029-08-16"),
    }
    for cusip, (real, nominal) in maturities.items():
        give_priced(tables, (Bond(cusip, 1.5, f"2020{real[4:]}", real, "tips"), 99))
        give_priced(tables, (Bond(f"N_{cusip}", 4, f"2020{nominal[4:]}", nominal), 101))
    give_cpi(tables)
    give_swaps(tables)
    assert_rows(mispricing(tables), {"cusip": "MATCHED", "treasury_cusip": "N_MATCHED"})
    assert tables.gaps(tips.tips_mispricing).set_index("subject").reason.to_dict() == {
        "TOO_LONG": "no three inflation swaps span its maturity",
        "UNMATCHED": "no priced note or bond matures within 31 days of it",
    }


def test_without_the_seasons_there_is_no_mispricing(tables):
    give_priced(tables, (TIPS, PRICE), (MATCH, 98.5))
    give_swaps(tables)
    assert mispricing(tables).empty
    assert "seasons are unknown" in tables.gaps(tips.tips_mispricing).reason.item()
