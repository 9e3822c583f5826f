"""The real moves of 2007-09 and March 2020 are published, and their doubts with them."""

import pytest

from tests.support.warehouses import Published

pytestmark = pytest.mark.xdist_group("stress")


@pytest.fixture(scope="module")
def stress(reference, once):
    folders = [
        "market/auctions",
        "market/par_yields",
        "market/swaps",
        "history/auctions",
        "history/swaps",
        "stress",
    ]
    paths = [reference / folder for folder in folders]
    return Published(once("stress", lambda home: Published(home).run("load", *paths)))


def test_no_real_move_is_withheld(stress):
    assert stress.value("select count(*) from priced_days") == 251 + 5
    assert stress.rows("from meta.gaps where reason like 'withheld%'") == []


def test_a_crisis_shows_in_the_seasoned_premium_with_its_caveat(stress):
    # Both 10-year notes were about 30 bp rich, so the premium of one over the other misses it.
    [(over_old, over_curve, caveat)] = stress.rows(
        """select convenience_yield_bp, seasoned_premium_bp, caveat from convenience_yields
        where date = '2009-01-02' and tenor_years = 10"""
    )
    assert (over_old, over_curve) == (pytest.approx(1, abs=1), pytest.approx(30, abs=2))
    assert "curves are over 10 bp apart" in caveat


def test_the_real_curve_holds_on_few_tips(stress):
    [(lowest, highest)] = stress.rows(
        """select min(forward_rate_pct), max(forward_rate_pct) from curve_nodes
        where curve = 'treasury_real' and date = '2009-01-02'"""
    )
    assert -3 < lowest < highest < 7
