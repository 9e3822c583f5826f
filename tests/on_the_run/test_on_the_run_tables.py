"""The newest issues, their premium and its cycle."""

import pytest
from pytest import approx

from dagster_project.simulation.planted import Planted
from dagster_project.simulation.simulated_market import Market

PLANTED = Planted()


def test_convenience_yields_exist_on_every_priced_day(real):
    counts = real.rows("select count(convenience_yield_bp) from convenience_yields group by tenor_years")
    assert counts == real.rows("select count(distinct date) from prices") * 7


_MEAN = "select avg(convenience_yield_bp) from convenience_yields where tenor_years = ?"


@pytest.mark.parametrize(("tenor", "independent_bp"), [(2, 1.0), (3, 0.35), (5, 0.7), (7, 0.3), (30, 0.5)])
def test_mean_convenience_yields_are_those_of_an_independent_spline(real, tenor, independent_bp):
    assert real.value(_MEAN, tenor) == approx(independent_bp, abs=0.1)


@pytest.mark.parametrize(("tenor", "independent_bp"), [(10, 0.0), (20, 1.1)])
def test_where_old_bonds_bend_the_curve_the_two_splines_differ_by_under_two_ticks(real, tenor, independent_bp):
    """These miss the bound above, since the independent spline gives old bonds full weight (docs/methods.md).

    The premium is the difference of two prices that are rounded to 1/32, so each may be a tick off.
    """
    dv01 = real.value("select avg(dv01) from security_days where run_rank = 0 and run_tenor_years = ?", tenor)
    assert real.value(_MEAN, tenor) == approx(independent_bp, abs=2 / 32 / dv01)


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
