"""Returns in the simulated market, and after late and corrected prices."""

import re

import pandas as pd
import pytest
from pytest import approx

import tsydb
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market
from tests.support.planted_returns import planted_return_pct
from tests.support.warehouses import assert_same_as_rebuilt

START, END = "2024-01-31", "2024-02-29"


@pytest.fixture(scope="module")
def market():
    return Market(Planted())


@pytest.mark.parametrize(
    ("kind", "maturity", "end"),
    [("bill", "2024-03-14", "2024-06-28"), ("note", "2029-02-15", "2024-02-14"), ("tips", "2029-01-15", END)],
)
def test_the_demo_has_the_planted_return_of_a_security(demo, market, kind, maturity, end):
    [(cusip, duration), *_] = demo.rows(
        """select cusip, coalesce(modified_duration, real_duration) from security_days
        where date = ? and security_type = ? and maturity_date >= ? order by maturity_date, cusip""",
        *(START, kind, maturity),
    )
    noise_pct = 2**0.5 * market.planted.yield_noise_bp * duration / 100
    found = demo.value("select total_return(?, ?, ?)", cusip, START, end)
    assert found == approx(planted_return_pct(market, cusip, START, end), abs=3 * noise_pct)


def test_the_demo_has_the_planted_return_of_an_index(demo, market):
    sales = market.sales.query("security_type in ('note', 'bond') and issue_date <= @START")
    sales = sales[sales.maturity_date.between("2034-01-31", "2044-01-30")]
    prices = dict(demo.rows("select cusip, dirty_price from bond_analytics where date = ?", START))
    weights = sales.groupby("cusip").offering_usd.sum()
    weights *= weights.index.map(prices)
    planted = (weights * [planted_return_pct(market, cusip, START, END) for cusip in weights.index]).sum()
    # One member's noise is 6 bp, and there are dozens.
    assert demo.value("select total_return('10-20y', ?, ?)", START, END) == approx(
        planted / weights.sum(), abs=0.03
    )


@pytest.mark.slow
def test_late_and_corrected_prices_give_the_levels_of_a_rebuild(empty, small_market, small_files, write):
    empty = empty.only(
        "security_returns", "return_indexes", "-internal.treasury_spline_nodes", "-internal.treasury_par_nodes"
    )
    prices = small_market.prices.rename(columns={"price": "clean_price"})
    is_late = prices.date == pd.Timestamp("2024-03-28")
    level = "select level from return_indexes where index_name = 'treasury' and date = '2024-04-05'"
    empty.run("load", small_files / "auctions", write("most.csv", prices[~is_late].to_csv(index=False)))
    assert empty.value(level) is None
    late = prices[is_late]
    empty.run("load", write("late.csv", late.to_csv(index=False)))
    before = empty.value(level)
    empty.run(
        "load", write("corrected.csv", late.assign(clean_price=late.clean_price + 0.01).to_csv(index=False))
    )
    assert empty.value(level) == approx(before - 0.01, abs=0.002)
    assert_same_as_rebuilt(empty)


def test_python_and_show_give_the_planted_return_by_any_name(demo, market):
    db = tsydb.connect(demo.home)
    bill = db.security("1y", START)
    planted = planted_return_pct(market, bill.cusip, START, END)
    assert db.period_return("1y", START, END).return_pct == approx(planted, abs=0.02)
    assert db.yearly_returns("10Y").year.tolist() == [2022, 2023, 2024]
    shown = demo.run("show", bill.cusip, "--date", END).out
    assert float(re.findall(r"(\S+)% in a month", shown)[0]) == approx(planted, abs=0.02)
    assert db.period_return("10 year ", START, END)["name"] == "10y"
