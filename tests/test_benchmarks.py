"""The benchmark's comparisons, for their answers alone."""

from functools import partial

import pytest

from benchmarks import bonds, curves, portfolios, tips_and_futures
from benchmarks.__main__ import compare


@pytest.mark.parametrize(
    "work",
    [
        bonds.bond_days,
        curves.sofr_bootstraps,
        curves.cds_bootstraps,
        pytest.param(partial(bonds.svensson_fits, day_count=1), marks=pytest.mark.slow),
        tips_and_futures.tips_days,
        tips_and_futures.futures_basis,
        partial(portfolios.positions, count=300),
    ],
)
def test_quantlib_agrees_on_the_simulated_market(small, work):
    [comparison] = compare(small.home, [work])
    assert comparison.size > 0
    assert [agreement for agreement in comparison.agreements if not agreement.holds] == []


def test_a_wrong_price_is_caught(small, monkeypatch):
    fair_price = bonds.pricing.fair_price
    monkeypatch.setattr("pricing.fair_price", lambda *terms: fair_price(*terms) + 0.001)
    [comparison] = compare(small.home, [bonds.bond_days])
    assert {found.measure for found in comparison.agreements if not found.holds} == {
        "fair price",
        "richness, bp",
    }
