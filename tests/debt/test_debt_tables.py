"""Amounts outstanding, payments and heterogeneity."""

import pytest
from pytest import approx

from dagster_project.simulation.debt import buybacks
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market

PLANTED = Planted()


def test_unknown_amounts_are_told(real):
    # The auction files have amounts from February 2016 on.
    sold_since = "select 100 * avg((issue_date >= '2016-02-25')::int) from richness join securities using (cusip) where date = '2021-06-30'"
    assert real.value("select coverage_pct from richness_market where date = '2021-06-30'") == approx(
        real.value(sold_since), abs=1
    )
    assert real.rows("select distinct payment_usd is null from treasury_payments where unknown_count > 0") == [
        (True,)
    ]
    assert "amounts or terms are unknown" in real.reasons("reconstitution_limits")


def test_new_issues_match_table_5(real):
    counts = dict(
        real.rows("select fiscal_year, new_issue_count from maturity_heterogeneity where scenario = 'actual'")
    )
    assert (counts[1985], counts[1992], counts[1999]) == (94, 88, approx(83, abs=1))


def test_the_two_reforms_of_the_two_year_cycle(real):
    counts = real.frame("from maturity_heterogeneity where fiscal_year = 2025").set_index("scenario")
    # Each mid-month maturity has a three-year note to reopen; each 104-week bill takes a later bill's place.
    assert (counts.new_issue_count - counts.new_issue_count["actual"]).to_dict() == {
        "actual": 0,
        "mid_month_notes": -12,
        "104_week_bills": -12,
    }


def test_heterogeneity_counts_the_simulated_calendar(small):
    counts = small.frame("from maturity_heterogeneity where fiscal_year = 2023").set_index("scenario")
    coupon_issues = counts.new_issue_count - counts.new_bill_count
    monthly, quarterly, tips = 4 * 12, 4 * 4, 3
    assert coupon_issues["actual"] == approx(
        monthly + quarterly + tips, abs=3
    )  # a weekend can move three into October
    assert (coupon_issues["actual"] - coupon_issues).tolist() == approx(
        [11.5 * (name != "actual") for name in counts.index], abs=0.5
    )


@pytest.mark.slow
def test_dollar_richness_and_payments_add_up_from_the_auctions(demo):
    market = Market(PLANTED)
    sold = market.sales.query(
        "issue_date <= '2024-12-31' < maturity_date and security_type not in ('frn', 'tips')"
    )
    amounts = sold.groupby("cusip").offering_usd.sum()
    amounts -= buybacks(market).groupby("cusip").accepted_usd.sum().reindex(amounts.index, fill_value=0)
    due = demo.rows(
        "select sum(known_principal_usd), sum(unknown_count) from treasury_payments where date = '2024-12-31'"
    )
    assert due == [(approx(amounts.sum()), 0)]
    premia = (
        demo.frame("select cusip, price_premium from richness where date = '2024-12-31'")
        .set_index("cusip")
        .price_premium
    )
    found = demo.rows("select premium_usd, coverage_pct from richness_market where date = '2024-12-31'")
    assert found == [(approx((premia / 100 * amounts).sum()), 100)]
