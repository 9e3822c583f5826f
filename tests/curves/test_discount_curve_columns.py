"""The curves on their grid, and the riskfree and par curves from a few quotes."""

import statistics

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from pytest import approx

from models import curves, market
from models.curves import NODES
from tests.support.proofs import proves
from tests.support.tables import assert_rows

DAY = "2024-06-25"
GRID = np.array([1 / 12, 0.25, 0.5, 0.75, 1, 1.5, *range(2, 31)])
MONTHS = np.array([3, 12, 24, 60, 120])
RATES = np.array([5.35, 5.05, 4.59, 4.04, 3.88])


def give_swaps(tables, day, index, rates, months=MONTHS, **others):
    quotes = {"tenor": [f"{term}M" for term in months], "tenor_years": np.divide(months, 12), "rate_pct": rates}
    tables.give(market.swap_rates, quotes, date=day, rate_index=index, **{"source": "user"} | others)


def assert_is_quantlibs(rows, day, rates):
    today = ql.Settings.instance().evaluationDate = ql.DateParser.parseISO(day)
    helpers = [
        ql.OISRateHelper(2, ql.Period(int(months), ql.Months), rate / 100, ql.Sofr(), paymentLag=2)
        for months, rate in zip(MONTHS, rates, strict=True)
    ]
    curve = ql.PiecewiseNaturalLogCubicDiscount(today, helpers, ql.Actual365Fixed())
    years = GRID[GRID <= 10]
    zeros = [100 * curve.zeroRate(term, ql.Continuous).rate() for term in years]
    assert_rows(rows[rows.date == day], {"tenor_years": years, "zero_rate_pct": zeros}, atol=1e-6)


@proves(curves.discount_curves)
def test_the_grid_reads_a_sloped_curve(tables):
    tables.give_curve("treasury_spline", DAY, 3.0, slope_pct=0.05)
    # The curve that `give_curve` lays down has a first node at 40 years, so add a short one on it.
    tables.give(
        NODES["treasury_spline"], {"years": 0.2, "zero_rate_pct": 3.01, "forward_rate_pct": 3.02}, date=DAY
    )

    def discount(years):
        return np.exp(-(3 + 0.05 * years) / 100 * years)

    def par_yield(years):
        paid = np.arange(years, 0, -0.5)
        return 100 * (1 - discount(years)) / (np.minimum(paid, 0.5) * discount(paid)).sum()

    expected = {
        "tenor_years": GRID,
        "discount_factor": discount(GRID),
        "zero_rate_pct": 3 + 0.05 * GRID,
        "forward_rate_pct": 3 + 0.1 * GRID,
        "par_yield_pct": [par_yield(years) for years in GRID],
    }
    assert_rows(tables.compute(curves.discount_curves), expected | {"curve": "treasury_spline"})


@proves(curves.curve_nodes)
def test_each_curves_nodes_stand_under_its_own_name(tables):
    names = sorted(NODES)
    for place, name in enumerate(names):
        tables.give(
            NODES[name], {"years": 7.5, "zero_rate_pct": 2 + place, "forward_rate_pct": 8 + place}, date=DAY
        )
    expected = {"curve": names, "years": 7.5, "zero_rate_pct": range(2, 7), "forward_rate_pct": range(8, 13)}
    assert_rows(tables.read(curves.curve_nodes), expected)


def test_the_riskfree_curve_is_quantlibs_from_the_sound_sofr_quotes(tables):
    give_swaps(tables, DAY, "sofr", RATES)
    give_swaps(tables, DAY, "sofr", [9.0], [36], set_aside_reason="a bad print")
    give_swaps(tables, DAY, "fed_funds", RATES + 0.3)
    tables.build(NODES["riskfree"])
    assert_is_quantlibs(tables.compute(curves.discount_curves), DAY, RATES)
    assert tables.gaps(curves.discount_curves).reason.tolist() == [
        "its inputs reach only from 0.083 to 10 years"
    ]


def test_a_lesser_source_only_extends_a_whole_curve(tables):
    give_swaps(tables, DAY, "sofr", 4.5, [3, 6, 12, 24, 60, 120])
    give_swaps(tables, DAY, "sofr", 4.6, [36, 240], source="dtcc")
    assert tables.build(NODES["riskfree"]).years.round().tolist() == [0, 0, 1, 1, 2, 5, 10, 20]


@pytest.mark.parametrize("own_spread_bp", [None, 7])
def test_sofr_is_carried_five_days_and_then_comes_from_fed_funds(tables, own_spread_bp):
    basis, move = np.array([0.03, 0.02, 0.01, -0.02, -0.05]), np.array([0.02, 0.05, 0.08, 0.11, 0.12])
    # The basis is the median of the last ten days, so neither the last day's nor an older one decides.
    for day, noise in {"2024-06-14": 0.3, "2024-06-17": -0.01, "2024-06-24": 0, DAY: 0.04}.items():
        give_swaps(tables, day, "sofr", RATES)
        give_swaps(tables, day, "fed_funds", RATES + basis + noise)
    give_swaps(tables, "2024-06-21", "sofr", RATES)
    give_swaps(tables, "2024-06-21", "fed_funds", RATES + 3, set_aside_reason="a bad print")
    fifth_day, sixth_day = "2024-07-02", "2024-07-03"
    for day in (fifth_day, sixth_day):
        give_swaps(tables, day, "fed_funds", RATES + basis + 0.04 + move)
    tables.build(NODES["riskfree"], fed_funds_spread_bp=own_spread_bp)
    rows = tables.compute(curves.discount_curves)
    assert rows.groupby("date").source.first().tolist() == ["sofr"] * 5 + ["sofr_carried", "fed_funds"]
    assert_is_quantlibs(rows, fifth_day, RATES + move)
    spread = basis if own_spread_bp is None else 0.07
    assert_is_quantlibs(rows, sixth_day, RATES + basis + 0.04 + move - spread)
    [reason] = tables.gaps(NODES["riskfree"]).reason
    assert reason == f"the quotes of {DAY} were carried forward, moved with fed funds swaps"


def test_fed_funds_stand_the_papers_spread_above_sofr_until_both_have_been_quoted(tables):
    give_swaps(tables, DAY, "fed_funds", RATES)
    tables.build(NODES["riskfree"])
    assert_is_quantlibs(tables.compute(curves.discount_curves), DAY, RATES - 0.045)


def test_libor_swaps_make_the_riskfree_curve_only_with_their_basis(tables):
    for day in ("1999-03-01", "1999-06-01"):
        give_swaps(tables, day, "libor_3m", 6.0)
    give_swaps(tables, "1999-03-01", "fed_funds_libor_basis", [0.2], [12])
    tables.build(NODES["riskfree"])
    rows = tables.compute(curves.discount_curves).query("tenor_years == 10")
    # Six percent semiannual as a continuous rate, less the basis and the paper's spread.
    zero = 200 * np.log(1.03) - 0.2 - 0.045
    assert_rows(rows, {"date": "1999-03-01", "source": "libor_3m", "zero_rate_pct": zero}, atol=0.005)


def test_the_par_curve_returns_the_published_yields_but_the_two_month_one(tables):
    quotes = pd.DataFrame(
        {
            "tenor": ["1M", "2M", "3M", "6M", "1Y", "2Y", "5Y", "10Y", "30Y"],
            "tenor_years": [1 / 12, 1 / 6, 0.25, 0.5, 1, 2, 5, 10, 30],
            "par_yield_pct": [5.43, 9.0, 5.49, 5.37, 5.10, 4.65, 4.25, 4.23, 4.36],
        }
    )
    tables.give(market.par_yields, quotes, date=DAY)
    tables.give(market.par_yields, quotes[-2:], date="2024-06-26")
    nodes = tables.compute(NODES["treasury_par"])
    rows = tables.compute(curves.discount_curves)
    assert_rows(
        rows[rows.tenor_years.isin(quotes.tenor_years)], quotes.drop(1).drop(columns="tenor"), atol=2e-5
    )
    assert nodes.zero_rate_pct.max() < 5.5
    half_year = 1 / (1 + 0.0537 / 2)
    by_hand = [half_year, (1 - 0.051 / 2 * half_year) / (1 + 0.051 / 2)]
    assert rows.discount_factor[rows.tenor_years.isin([0.5, 1])].tolist() == approx(by_hand, abs=1e-10)
    assert_rows(tables.gaps(NODES["treasury_par"]), {"date": "2024-06-26", "subject": "treasury_par"})


def give_discount_factors(tables, day, level, years=GRID, curve="riskfree"):
    factors = {"tenor_years": years, "discount_factor": np.exp(-(level + 0.04 * years) / 100 * years)}
    tables.give(curves.discount_curves, factors, date=day, curve=curve)


def swap_rate(level, years):
    """Paid once within a year, and yearly beyond, on actual/360."""
    paid = np.arange(years, 0, -1)[::-1]
    factors = np.exp(-(level + 0.04 * paid) / 100 * paid)
    return 100 * (1 - factors[-1]) / (min(years, 1) * 365 / 360 * factors.sum())


@proves(curves.swap_rate_statistics)
def test_swap_rates_are_summed_up_over_the_days(tables):
    levels = [4.1, 2.2, 5.9, 3.0]
    for day, level in zip(pd.bdate_range(DAY, periods=4), levels, strict=True):
        give_discount_factors(tables, day, level)
    give_discount_factors(tables, DAY, 9.0, curve="treasury_par")
    expected = []
    for tenor in ["1M", "3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "15Y", "20Y", "30Y"]:
        years = int(tenor[:-1]) / (12 if tenor[-1] == "M" else 1)
        a, b, c, d = rates = sorted(swap_rate(level, years) for level in levels)
        expected.append(
            {"tenor": tenor, "tenor_years": years, "day_count": 4, "lowest_pct": a, "highest_pct": d}
            | {"mean_pct": sum(rates) / 4, "deviation_pct": statistics.stdev(rates)}
            | {"q1_pct": (a + 3 * b) / 4, "median_pct": (b + c) / 2, "q3_pct": (3 * c + d) / 4}
        )
    assert_rows(tables.compute(curves.swap_rate_statistics).sort_values("tenor_years"), expected)


def test_a_curve_that_misses_a_swaps_first_payment_gives_no_rate_for_it(tables):
    give_discount_factors(tables, DAY, 4.1)
    give_discount_factors(tables, "2024-06-26", 4.2, GRID[GRID >= 2])
    rows = tables.compute(curves.swap_rate_statistics).query("tenor == '2Y'")
    assert_rows(rows, {"highest_pct": swap_rate(4.1, 2), "day_count": 1})


@proves(curves.swap_spreads)
def test_a_swap_spread_is_the_sofr_swap_less_the_par_yield(tables):
    swaps = """
        rate_index, tenor, rate_pct, set_aside_reason, is_thin
        sofr,       2Y,    4.55,,                      False
        sofr,       5Y,    9,        it jumped,        False
        sofr,       10Y,   3.98,,                      True
        fed_funds,  30Y,   3.7,,                       False"""
    tables.give(market.swap_rates, swaps, date="2024-04-02")
    yields = {"tenor": ["2Y", "5Y", "10Y", "30Y"], "tenor_years": [2, 5, 10, 30]}
    tables.give(market.par_yields, yields, par_yield_pct=[4.7, 4.35, 4.36, 4.51], date="2024-04-02")
    expected = {
        "tenor_years": [2, 10],
        "swap_spread_bp": [-15, -38],
        "swap_rate_pct": [4.55, 3.98],
        "par_yield_pct": [4.7, 4.36],
        "caveat": [None, "the swap rate rests on under ten trades"],
    }
    assert_rows(tables.compute(curves.swap_spreads), expected)
    assert sorted(tables.gaps(curves.swap_spreads).subject) == ["30Y", "5Y"]
