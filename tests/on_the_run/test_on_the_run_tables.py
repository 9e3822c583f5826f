"""The newest issues, their premium and its cycle."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from dagster_project.simulation.issuance import cusip as simulated_cusip
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market

PLANTED = Planted()


def test_convenience_yields_exist_on_every_priced_day(real):
    rows = real.frame(
        "select count(convenience_yield_bp) n, avg(convenience_yield_bp) mean from convenience_yields group by tenor_years order by tenor_years"
    )
    assert rows.n.tolist() == [real.value("select count(distinct date) from prices")] * 7
    # From an independent spline fit. Beyond seven years it let old bonds bend it, and so is no guide there.
    assert rows["mean"][:4].tolist() == approx([1.0, 0.35, 0.7, 0.3], abs=0.1)
    assert (
        rows["mean"][4:].between(0.2, 1.3).all()
    )  # the newest issue is dear, by about as much as at other tenors


@pytest.mark.parametrize(("day", "cusip"), [("2022-01-31", "912828Z78"), ("2025-02-28", "91282CGQ8")])
def test_an_old_note_sold_again_becomes_the_five_year(real, day, cusip):
    assert (
        real.value("select cusip from on_the_run where date = ? and tenor_years = 5 and run_rank = 0", day)
        == cusip
    )


def test_without_specials_the_cycle_is_there_and_the_auction_part_is_not(real):
    assert real.rows(
        "select distinct measure, count(distinct tenor_years) from auction_cycle group by all"
    ) == [("convenience_yield", 7)]
    assert real.value("select count(auction_part_bp) from convenience_yields") == 0
    assert "specialness is unobserved" in real.reasons("convenience_yields")


def test_each_next_issue_date_came_true(real):
    assert (
        real.rows(
            """from convenience_yields y
        where next_issue_date != (select min(issue_date) from on_the_run r where r.tenor_years = y.tenor_years and r.issue_date > y.date)"""
        )
        == []
    )


def test_both_parts_of_the_convenience_yield(demo):
    market = Market(PLANTED)
    rows = demo.frame(
        """select * from convenience_yields join bond_analytics using (date, cusip) join prices using (date, cusip)
        where date >= '2023-01-01' and auction_part_bp is not null"""
    )
    for cusip, own in rows.groupby("cusip"):
        premium = market.auction_premium(cusip, own.settlement_date.to_numpy("datetime64[D]"))
        rows.loc[own.index, "planted"] = 1e4 * premium / own.modified_duration
    assert rows.planted.max() > 1
    miss, size = (
        values.groupby(rows.tenor_years).mean()
        for values in ((rows.auction_part_bp - rows.planted).abs(), rows.planted)
    )
    assert (miss < 0.1 * size).all()
    gammas = demo.rows("select avg(gamma0_bp), avg(gamma1_bp) from liquidity_parameters")[0]
    assert gammas == approx((PLANTED.gamma0_bp, PLANTED.gamma1_bp), abs=0.15)


def test_the_cycle_of_specialness_builds_up_and_collapses(demo):
    cycle = demo.frame(
        "from auction_cycle where measure = 'specialness' and tenor_years = 10 and event_anchor = 'issue'"
    ).set_index("event_day")
    assert (cycle.mean_bp.idxmax(), cycle.mean_bp.max()) == (-3, approx(PLANTED.peak_specialness_bp, abs=0.01))
    assert cycle.mean_bp[-1] == approx(PLANTED.peak_specialness_bp / 10, abs=0.01)
    assert (
        demo.value(
            "select max(flat_p_value) from auction_cycle where measure = 'convenience_yield' and tenor_years = 2"
        )
        < 1e-6
    )


def test_negative_special_rates_value_the_spread_itself(loaded, small, write):
    loaded = loaded.only("convenience_yields")
    note = small.value("select cusip from convenience_yields where date = '2024-04-02' and tenor_years = 10")
    loaded.run("load", write("specials.csv", f"date,cusip,special_rate_pct\n2024-04-02,{note},-3\n"))
    row = loaded.frame(
        "from convenience_yields join bond_analytics using (date, cusip) where date = '2024-04-02' and tenor_years = 10"
    ).iloc[0]
    assert (row.model, np.isnan(row.theta), row.days_left, row.next_issue_source) == (
        "spread",
        True,
        43,
        "expected",
    )
    assert row.model_premium_bp == approx(row.specialness_bp * 42 / 360 / row.modified_duration, rel=0.01)


def test_on_the_run_stops_when_a_newer_issue_is_due_and_unknown(empty, small_files, write):
    empty = empty.only("on_the_run")
    sales = pd.read_json(small_files / "auctions" / "auctions.json", dtype=False)
    empty.run(
        "load",
        small_files / "prices",
        write("auctions.json", sales[sales.auctionDate < "2024-03-10"].to_json(orient="records")),
    )
    assert empty.rows("select distinct tenor_years from on_the_run where date = '2024-04-05' order by 1") == [
        (10,),
        (20,),
        (30,),
    ]
    assert "a newer issue is due" in empty.reasons("on_the_run")


def test_a_bond_of_thirty_and_a_quarter_years_goes_on_the_run(empty, write):
    header = "CUSIP,Security Type,Security Term,Auction Date,Issue Date,Maturity Date,Price per $100"
    sales = f"912810FM5,Bond,30-Year 3-Month,02/10/2000,02/15/2000,05/15/2030,98.77\n{simulated_cusip(1)},Bill,13-Week,02/22/2000,02/24/2000,05/25/2000,98.5"
    empty.only("on_the_run").run("load", write("Securities.csv", f"{header}\n{sales}\n"))
    assert empty.rows("select cusip, min(date)::varchar from on_the_run where tenor_years = 30 group by 1") == [
        ("912810FM5", "2000-02-15")
    ]


def test_each_issues_residual_and_their_coupon_gap_stand_beside_the_premium(small):
    rows = small.frame(
        """select y.residual_bp, y.old_residual_bp, coupon_gap_pct, new.residual_bp, old.residual_bp, new.coupon_pct - old.coupon_pct
        from convenience_yields y join security_days new using (date, cusip) join security_days old on (old.date, old.cusip) = (y.date, old_cusip)"""
    ).to_numpy()
    assert len(rows) == 14 * 7
    assert (rows[:, :3] == rows[:, 3:]).all()
