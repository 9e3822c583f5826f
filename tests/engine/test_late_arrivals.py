"""Whatever arrives late, the tables are those of a full build, over a span longer than any table looks back."""

import datetime as dt

import pandas as pd
import pytest

from dagster_project.simulation import market_files
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market
from tests.support.warehouses import assert_same_as_rebuilt

pytestmark = pytest.mark.xdist_group("late")


@pytest.fixture(scope="module")
def pieces():
    """Each feed's file for each month, over a whole FRN life. Only the days around a month's end are priced."""
    market = Market(Planted(dt.date(2022, 1, 3), dt.date(2024, 4, 5), strips_days=0))
    sales, rates = (
        pd.DataFrame(market_files.auction_records(market)),
        pd.DataFrame(market_files.repo_records(market)),
    )
    kinds = sales.securityType.where(sales.floatingRate == "No", "frn").str.lower()
    tables = {f"{kind}s": (own, own.auctionDate) for kind, own in sales.groupby(kinds)}
    prices = market.prices.rename(columns={"price": "clean_price"})
    days = pd.Series(market.days)
    ends = days.dt.month != days.dt.month.shift(-1)
    prices = prices[prices.date.isin(days[(ends | ends.shift(1, fill_value=False)) & (days.dt.month % 3 != 2)])]
    par = market_files.par_yield_table(market)
    tables |= {"repo": (rates, rates.effectiveDate), "par_yields": (par, par.Date)}
    own_files = {
        "swaps": market_files.swap_table(market),
        "cds": market_files.cds_table(market),
        "specials": market_files.special_repo_table(market),
    }
    tables |= {name: (table, table.date) for name, table in (own_files | {"prices": prices}).items()}
    return {
        f"{name}/{month}.csv": own.to_csv(index=False)
        for name, (table, dates) in tables.items()
        for month, own in table.groupby(pd.to_datetime(dates).dt.strftime("%Y-%m"))
    }


@pytest.mark.slow
def test_an_frn_first_seen_in_its_reopening_accrues_from_its_dated_date(empty, pieces, write):
    empty = empty.only("frn_accruals")
    empty.run(
        "load",
        *(
            write(name, pieces[name])
            for name in [*(f"bills/2024-0{month}.csv" for month in "1234"), "prices/2024-04.csv"]
        ),
    )
    empty.run("load", write("reopening.csv", pieces["frns/2024-03.csv"]))
    assert empty.value("select min(date) from frn_accruals") == dt.date(2024, 1, 31)
    assert_same_as_rebuilt(empty)


@pytest.mark.slow
def test_a_bill_auction_after_a_hole_reaches_back_to_the_one_before(empty, pieces, write):
    empty = empty.only("frn_accruals", "frn_coupons")
    for names in (["frns/2023-07.csv", "bills/2023-07.csv", "bills/2023-09.csv"], ["bills/2023-12.csv"]):
        empty.run("load", *(write(name, pieces[name]) for name in names))
    assert "bill auction is not loaded" in empty.reasons("frn_accruals")
    assert_same_as_rebuilt(empty)


@pytest.mark.slow
def test_a_late_month_of_each_feed_reaches_as_far_as_it_matters(empty, pieces, write):
    # Terms reach onward without end, and so come first, or they would hide what the quotes miss.
    terms = [f"{feed}/2022-04.csv" for feed in ("frns", "notes", "bonds")]
    quotes = [f"{feed}/2023-01.csv" for feed in ("swaps", "par_yields", "cds", "repo", "prices", "specials")]
    for names in (set(pieces) - {*terms, *quotes}, terms, quotes):
        empty.run("load", *(write(name, pieces[name]) for name in names))
    assert_same_as_rebuilt(empty)
