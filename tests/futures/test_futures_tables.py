"""Baskets and the basis, on the planted implied repo and against the exchange and a vendor."""

import io

import pandas as pd
import pytest


def test_the_planted_implied_repo_is_found_in_every_contract(demo):
    found = demo.frame("from futures_basis where is_cheapest").groupby("contract").best_spread_bp
    assert len(found) == 8
    assert found.median().tolist() == pytest.approx([25] * 8, abs=0.3)
    assert (found.max() - found.min()).max() < 3


def test_security_days_names_the_front_contract_once(small):
    assert small.value("select count(*) from security_days") == small.value("select count(*) from prices")
    newest = "select run_tenor_years, futures_contract from latest_securities where run_rank = 0"
    assert dict(small.rows(newest)) == {2: "TU", 3: "Z3N", 5: "FV", 7: "TY", 10: "TN", 20: "US", 30: "UB"}
    [(cusip, rate)] = small.rows(
        "select cusip, best_implied_repo_pct from latest_securities join futures_basis using (date, cusip, is_cheapest) "
        "where is_cheapest and futures_contract = 'FV'"
    )
    [line] = [line for line in small.run("show", cusip).out.splitlines() if line.startswith("FV 2024-06")]
    assert (float(line.split()[-3]), line.split()[-1]) == (round(rate, 2), "yes")


def test_the_cheapest_two_year_note_is_delivered_early_while_carry_is_negative(real):
    # From a separate calculation on the same prices.
    shown = real.run("sql", "cheapest_to_deliver", "-p", "date=2023-10-16", "--format", "csv").out
    [row] = pd.read_csv(io.StringIO(shown)).query("contract == 'TU'").itertuples()
    assert (row.label, row.delivery_date, row.implied_repo_pct) == ("0.25% Sep 2025", "2023-12-01", 5.670)
    assert row.spread_bp == pytest.approx(33, abs=0.5)
    means = real.rows(
        """select round(avg(best_spread_bp)) from futures_basis
        where contract = 'TU' and is_cheapest and year(date) in (2023, 2024)
            and date_diff('month', date, delivery_month) <= 3 and first_day_spread_bp is not null
        group by year(date) order by year(date)"""
    )
    assert means == [(32,), (28,)]


def test_cmes_factors_and_baskets(real, reference):
    theirs = pd.read_csv(
        reference / "futures" / "cme_factors_2025-03-13_flat.csv", parse_dates=["delivery_month"]
    )
    ours = real.frame(
        "from futures_baskets where eligible_from <= '2025-03-13' and delivery_month >= '2025-03-01'"
    )
    both = theirs.merge(ours, how="outer", on=["contract", "delivery_month", "cusip"], indicator=True)
    assert (both.conversion_factor_x == both.conversion_factor_y).sum() == len(theirs) == 2301
    assert set(both[both.delivery_month < "2027"]["_merge"]) == {"both"}
    # A 7-year note that was sold again as a 5-year.
    assert (
        real.value(
            "select min(eligible_from)::text from futures_baskets where cusip = '91282CGQ8' and contract = 'FV'"
        )
        == "2025-02-25"
    )


@pytest.fixture(scope="module")
def vendor(reference):
    sheet = pd.read_excel(reference / "futures" / "treasury_spot_futures.xlsx", header=None, engine="calamine")
    blocks = (
        pd.DataFrame(
            {
                "date": pd.to_datetime(sheet[0][6:]),
                "contract": sheet[start][3][:2].replace("WN", "UB"),
                "is_nearest": sheet[start][3][2] == "1",
                "delivery_month": pd.to_datetime(sheet[start + 2][6:], format="'%b %y", errors="coerce"),
                "rate": pd.to_numeric(sheet[start][6:], errors="coerce"),
            }
        )
        for start in range(1, 41, 4)
    )
    return pd.concat(blocks).dropna(subset="delivery_month")


@pytest.mark.parametrize(
    ("contract", "excess_bp", "far_bp", "correlation"),
    [
        ("TU", 9.5, 21, 0.999),
        ("FV", 7, 24, 0.997),
        ("TY", 6.4, 29, 0.993),
        ("US", 45.4, 101, 0.974),
        ("UB", 22.6, 84, 0.967),
    ],
)
def test_implied_repo_is_as_near_the_vendors_as_a_separate_calculation_from_the_same_bids(
    real, vendor, contract, excess_bp, far_bp, correlation
):
    ours = real.frame(  # the vendor always delivers on the last day
        """select date, contract, delivery_month, max(implied_repo_pct) as implied_repo_pct
        from futures_basis join futures_baskets using (contract, delivery_month, cusip)
        join prices using (date, cusip)
        where contract = ? and date < delivery_month and last_delivery_date - settlement_date >= 60
        group by all""",
        contract,
    )
    both = ours.merge(vendor).dropna(subset="rate")
    apart = 100 * (both.implied_repo_pct - both.rate)
    assert abs(apart.median()) < excess_bp + 1
    assert apart.abs().quantile(0.9) < far_bp + 2
    assert both.implied_repo_pct.corr(both.rate) > correlation - 0.002


def test_last_trading_days_are_the_vendors_rolls_and_none_of_its_prices_is_odd(real, vendor):
    nearest = vendor[vendor.is_nearest & vendor.delivery_month.between("2010-03", "2025-12")]
    rolls = nearest.groupby(["contract", "delivery_month"], as_index=False).date.max()
    both = rolls.merge(
        real.frame("select distinct contract, delivery_month, last_trading_date from futures_baskets")
    )
    assert (both.date == both.last_trading_date).sum() >= 315
    assert "an odd price" not in real.reasons("futures_basis")
    assert real.value("select rejected_count from meta.loads where feed = 'futures'") == 0


def test_the_five_years_pattern_follows_the_notes_that_will_be_cheapest(real):
    found = real.frame("from regressions where study = 'five_year_and_futures'").set_index("regressor")
    by_month = real.frame(
        """select month(maturity_date) % 3 as place, avg(convenience_yield_bp) as mean
        from convenience_yields join securities using (cusip) where tenor_years = 5 group by 1 order by 1"""
    )["mean"]
    # Notes of February, May, August and November are the shortest, and are the old issue a month later.
    expected = [by_month[2] - by_month[1], by_month[0] - by_month[1]]
    names = [f"{issue}_5y_is_shortest_in_basket" for issue in ("new", "old")]
    assert found.coefficient[names].tolist() == pytest.approx(expected, abs=0.2)
