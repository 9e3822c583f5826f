"""The replications table on a few given rows. Published values are the papers', and the rule is the manual's."""

import numpy as np
import pandas as pd

from models import bonds, frns, market, replications, richness
from tests.support.proofs import proves
from tests.support.tables import assert_rows


def figures(found, exhibit, *statistics):
    return found[found.exhibit == exhibit].set_index("statistic").loc[list(statistics)]


def give_crossings(tables):
    """210 notes on three dates, whose richness steps by 0.1, 0.2 or 0.6 bp on day 3, and one after the paper."""
    for date, step, count in [
        ("2012-03-30", 0.1, 70),
        ("2013-03-28", 0.2, 70),
        ("2014-03-31", 0.6, 70),
        ("2021-03-31", 9, 1),
    ]:
        days = np.tile(range(-10, 11), count)
        rows = {"cusip": np.repeat([f"{date}/{note}" for note in range(count)], 21), "event_day": days}
        changes = {"change_bp": 5.0, "credit_adjusted_change_bp": step * (days == 3)}
        tables.give(
            richness.event_changes, rows | changes, date=date, event_date=date, study="richness_397_days"
        )


@proves(replications.replications)
def test_figures_are_ours_on_the_papers_dates_and_are_judged_by_the_rule(tables):
    give_crossings(tables)
    # The paper's last day is 2020-10-30, and it has 5,984 of them.
    days = pd.bdate_range(end="2020-11-02", periods=5501)
    means = {"date": days, "richness_bp": 1.0, "credit_adjusted_richness_bp": [20, 34] * 2750 + [999]}
    tables.give(richness.richness_summary, means, maturity_bucket="bills")
    tables.give(richness.richness_summary, pd.DataFrame(means)[:1000], maturity_bucket="20-30y")
    found = tables.compute(replications.replications)

    expected = {
        "published": [25.00, 143.94, 1.75, 14.60],  # table 3 of Treasury Richness
        "reproduced": [27, 34, 27, None],
        "overlap_pct": [100 * 5500 / 5984, 100 * 5500 / 5984, 100 * 1000 / 5984, 0],
        "tolerance": [2.5, 14.394, 1, 1.46],
        "standard_error": None,
        "verdict": ["agrees", "differs", "too little data", "too little data"],
    }
    cells = ("bills: mean", "bills: highest", "20-30y: mean", "1-5y: mean")
    assert_rows(figures(found, "table 3", *(f"yield premium, {cell}" for cell in cells)), expected)

    error = np.std([0.1, 0.2, 0.6], ddof=1) / np.sqrt(3)  # of three clusters of one size
    expected = {
        "published": -0.329,  # its table 8, on 840 events
        "reproduced": (0.1 + 0.2 + 0.6) / 3,
        "overlap_pct": 100 * 210 / 840,
        "standard_error": error,
        "tolerance": 2 * error,
        "verdict": "differs",
    }
    assert_rows(figures(found, "table 8", "397 days, to day 10: cumulative change"), expected)

    assert sorted(found.position) == list(range(1, len(found) + 1))
    in_order = found.query("paper == 'Treasury Richness'").sort_values("position").exhibit.unique()
    assert list(in_order) == [f"table {number}" for number in (2, 3, 4, 5, 6, 7, 8, 11, 12)]


def test_an_estimate_without_data_has_no_tolerance(tables):
    found = tables.compute(replications.replications)
    estimates = found[found.statistic.str.contains(": (?:coefficient|cumulative change)$")]
    assert len(estimates) > 0
    assert estimates.tolerance.isna().all()
    assert found.drop(estimates.index).tolerance.notna().all()
    assert set(found.verdict) == {"too little data"}


def test_auctions_and_bills_are_picked_and_summed_up_as_the_papers_do(tables):
    # Hartley and Jermann stop in June 2023.
    auctions = """
        auction_date, is_reopening, weekly_excess_spread_bp, weekly_fair_spread_bp, rule_of_thumb_bp, excess_spread_bp
        2015-04-29, False, 14, -7, -8.5, 99
        2015-05-27, True, 20, -12, -19, 99
        2015-07-29, False, 5, 4, 4.5, 99
        2023-07-26, False, 50, -50, -90, 99
    """
    tables.give(frns.frn_auction_spreads, auctions, cusip="FRN")
    bills = {"cusip": ["A", "B"], "maturity_date": ["1999-09-30", "1999-10-07"]}
    tables.give(market.securities, bills, security_type="bill", coupon_pct=0)
    # Table 6 of Enhancing Liquidity prints 4.43%, and beside it a discount of 4.33% for 69 days. B is off.
    prices = {"cusip": ["A", "B"], "clean_price": [100 - 4.33 * 69 / 360, 99.0]}
    tables.give(market.prices, prices, date="1999-07-22", settlement_date="1999-07-23")
    tables.compute(bonds.bond_analytics)
    found = tables.compute(replications.replications)

    ours = {
        "all auctions: mean excess spread": (14 + 20 + 5) / 3,
        "all auctions: lowest excess spread": 5,
        "all auctions: highest excess spread": 20,
        "all auctions: mean fair spread": (-7 - 12 + 4) / 3,
        "all auctions: lowest fair spread": -12,
        "all auctions: highest fair spread": 4,
        "all auctions: share of negative fair spreads": 100 * 2 / 3,
        "new issues: mean excess spread": (14 + 5) / 2,
        "new issues: largest error of the rule of thumb": 1.5,
        "2015-04-29: rule of thumb": -8.5,
    }
    overlaps = [100 * 3 / 114] * 7 + [100 * 2 / 38] * 2 + [100]
    assert_rows(
        figures(found, "section 2.1", *ours), {"reproduced": list(ours.values()), "overlap_pct": overlaps}
    )
    expected = {
        "published": [4.43, 4.51],
        "reproduced": [4.33 / prices["clean_price"][0] * 100 * 366 / 360, 100 / 99 * 366 / 76],
        "verdict": ["agrees", "differs"],
    }
    assert_rows(figures(found, "table 6", "bill due 1999-09-30: yield", "bill due 1999-10-07: yield"), expected)


def test_dollars_are_summed_over_frns_and_given_in_the_papers_millions(tables):
    tables.give(market.securities, {"cusip": ["A", "B"], "maturity_date": "2016-04-30"}, security_type="frn")
    tables.give(
        market.auctions,
        {"cusip": ["A", "B"], "accepted_usd": [4e10, 3e10]},
        auction_date="2014-04-29",
        issue_date="2014-04-30",
        maturity_date="2016-04-30",
        security_type="frn",
        is_reopening=False,
        price=100,
    )
    premia = {"cusip": ["A", "B"], "premium_bp": [4, 7], "price_premium": [0.05, 0.09]}
    tables.give(frns.frn_stability_premia, premia, date="2015-04-29", benchmark="note")
    found = figures(tables.compute(replications.replications), "section 6", "all FRNs against note: premium")
    expected = {"published": 992, "reproduced": (0.05 * 4e10 + 0.09 * 3e10) / 100 / 1e6, "tolerance": 99.2}
    assert_rows(found, expected | {"overlap_pct": 100 * 2 / 6116})
