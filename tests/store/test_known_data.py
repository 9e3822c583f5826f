"""A user's file is completed by what the warehouse knows, and checked against it."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

DAY = "2024-04-02"
PRICES = f"select cusip, clean_price, source from prices where date = '{DAY}' order by cusip"


@pytest.fixture
def notes(small):
    return small.frame(
        f"""select date, cusip, coupon_pct, maturity_date, clean_price from prices join securities using (cusip)
        where date = '{DAY}' and maturity_date > '2026-01-01'
        qualify count(*) over (partition by coupon_pct, maturity_date) = 1 and security_type = 'note' order by cusip limit 12"""
    )


def test_prices_that_disagree_wholesale_are_refused_until_trusted(loaded, notes, write):
    loaded = loaded.only("prices")
    public, shifted = loaded.rows(PRICES), notes.assign(clean_price=notes.clean_price + 5)
    file = write("mine.csv", shifted.to_csv(index=False))
    refused = loaded.run("load", file, expect=1).err
    assert "disagrees with FedInvest's prices in 12 of 12 rows, by a median of 5:" in " ".join(refused.split())
    loaded.run("rebuild")
    assert loaded.rows(PRICES) == public
    loaded.run("load", file, "--trust")
    assert [price for _, price, source in loaded.rows(PRICES) if source == "user"] == approx(
        shifted.clean_price.tolist()
    )


def test_one_odd_price_leaves_the_public_one_in_use(loaded, notes, write):
    loaded, odd = loaded.only("prices"), notes.iloc[0]
    mine = notes.assign(clean_price=notes.clean_price + np.r_[-30, [0.01] * 11])
    loaded.run("load", write("mine.csv", mine.to_csv(index=False)))
    found = {cusip: rest for cusip, *rest in loaded.rows(PRICES)}
    assert found[odd.cusip] == [odd.clean_price, "fedinvest"]
    assert sum(source == "user" for _, source in found.values()) == 11
    assert loaded.rows("select subject from meta.gaps where reason like '%FedInvest''s, which is used%'") == [
        (odd.cusip,)
    ]


def test_the_verdict_does_not_depend_on_the_order_of_one_commands_files(empty, write):
    days = ("2024-04-01", "2024-04-02", "2024-04-03")
    swaps = write("a.csv", "date,rate_index,tenor,rate_pct\n" + "".join(f"{day},sofr,5Y,1.2\n" for day in days))
    par = write("b.csv", "date,tenor,par_yield_pct\n" + "".join(f"{day},5Y,4.3\n" for day in days))
    empty = empty.only("par_yields")
    assert "3 of 3 rows" in " ".join(empty.run("load", swaps, par, expect=1).err.split())
    empty.run("rebuild")
    assert empty.rows("select file_name from meta.loads where reason like '%disagrees%'") == [("a.csv",)]


@pytest.mark.slow
def test_a_list_without_cusips_is_matched_by_coupon_and_maturity(loaded, notes, write):
    loaded, mine = loaded.only("prices"), notes.assign(clean_price=notes.clean_price + 0.01)
    unknown = f"{DAY},9.875,2029-01-15,120.55\n"
    outcome = loaded.run("load", write("list.csv", mine.drop(columns="cusip").to_csv(index=False) + unknown))
    assert "of no security that is loaded" in " ".join(outcome.err.split())
    loaded.run("rebuild")
    assert {cusip: price for cusip, price, source in loaded.rows(PRICES) if source == "user"} == approx(
        dict(zip(mine.cusip, mine.clean_price, strict=True))
    )


def test_a_list_that_came_before_its_securities_can_be_loaded_again(empty, small_files, notes, write):
    empty, file = empty.only("prices"), write("list.csv", notes.drop(columns="cusip").to_csv(index=False))
    assert "load auctions" in " ".join(empty.run("load", file, expect=1).err.split())
    empty.run("load", *small_files.glob("auctions*"), file)
    assert [cusip for cusip, _, _ in empty.rows(PRICES)] == notes.cusip.tolist()


def test_same_day_settlement_reaches_the_yield(empty, write):
    empty = empty.only("bond_analytics")
    header = "date,settlement_date,cusip,security_type,maturity_date,clean_price"
    empty.run(
        "load", write("bills.csv", f"{header}\n2024-04-05,2024-04-05,912797LB1,bill,2024-04-11,99.9125\n")
    )
    assert empty.value("select yield_pct from bond_analytics") == approx(100 * (100 / 99.9125 - 1) * 365 / 6)


@pytest.mark.parametrize("day", ["2019-12-31", "2022-12-30"])
def test_crsps_own_accrued_interest_and_yields(empty, reference, day):
    empty, file = empty.only("bond_analytics"), reference / "formats" / "crsp" / f"treasury_quotes_{day}.xlsx"
    empty.run("load", file, reference / "market" / "auctions")
    theirs = pd.read_excel(file, engine="openpyxl").rename(columns=str.lower).query("itype in (1, 2)")
    ours = empty.frame(
        "select *, cusip[:8] as tcusip from bond_analytics join securities using (cusip) where date = ?", day
    )
    both = theirs.merge(ours, on="tcusip")
    assert len(both) > 0.97 * len(theirs)
    assert both.accrued_interest.tolist() == approx(both.tdaccint.tolist(), abs=1e-6)
    long = both[both.maturity_date > pd.Timestamp(day) + pd.DateOffset(years=1)]
    # CRSP compounds by actual days, and the street by coupon periods.
    assert long.yield_pct.tolist() == approx((200 * np.expm1(long.tdyld * 365 / 2)).tolist(), abs=0.016)
