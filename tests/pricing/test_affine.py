"""A premium that is planted in a simulated affine model is found again."""

import numpy as np
import pytest
import QuantLib as ql
from scipy.signal import lfilter

import pricing

TERMS = np.arange(1, 121)
# The short rate is 4% and three independent factors. They fade at other speeds in bond prices than in truth.
TRUE_SPEEDS, PRICED_SPEEDS = np.array([0.9, 0.8, 0.5]), np.array([0.99, 0.9, 0.6])
PRICED_MEANS, SHOCKS = np.array([2.0, 0.5, -0.2]), np.array([0.9, 0.5, 0.3])


def yields(factors, speeds, means):
    """Vasicek's model in discrete time: the mean of the summed short rates, less half their variance."""
    sums = (1 - speeds ** TERMS[:, None]) / (1 - speeds)
    variance = np.cumsum(np.vstack([0 * speeds, sums[:-1]]) ** 2 @ SHOCKS**2)
    return 4 + means.sum() + ((factors - means) @ sums.T - variance / 2400) / TERMS


def simulated(count, seed=1):
    shocks = np.random.default_rng(seed).standard_normal((3, count))
    paths = [
        lfilter([size], [1, -speed], own) for size, speed, own in zip(SHOCKS, TRUE_SPEEDS, shocks, strict=True)
    ]
    factors = np.column_stack(paths)
    factors -= factors.mean(axis=0)
    months = np.datetime64("1961-06") + np.arange(count)
    return months, yields(factors, PRICED_SPEEDS, PRICED_MEANS), yields(factors, TRUE_SPEEDS, np.zeros(3))


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_planted_premium_is_recovered(seed):
    months, curves, expected = simulated(20_000, seed)
    split = pricing.fit_affine_model(months, curves).split(curves[:500])
    planted = (curves - expected)[:500]
    assert planted[:, -1].std() > 0.8
    np.testing.assert_allclose(split.fitted_yield_pct, curves[:500], atol=1e-3)
    # A speed is known to 0.003, and so the 10-year premium to about 1 bp.
    assert np.sqrt(np.mean((split.term_premium_pct - planted)[:, -1] ** 2)) < 0.03
    assert np.mean((split.term_premium_pct - planted)[:, -1]) == pytest.approx(0, abs=0.01)


def test_fed_funds_stand_in_for_a_wild_one_month_rate_before_1982():
    months, curves, _ = simulated(600)
    wild = curves.copy()
    wild[months < np.datetime64("1982-01"), 0] = 40
    sound = pricing.fit_affine_model(months, curves).split(curves)
    mended = pricing.fit_affine_model(months, wild, fed_funds_pct=(curves[:, 0] - 0.3) / 0.9).split(curves)
    np.testing.assert_allclose(mended, sound, atol=1e-8)


def test_no_return_is_taken_across_a_hole():
    months, curves, _ = simulated(600)
    kept = np.arange(600) % 10 > 0
    fitted = pricing.fit_affine_model(months[kept], curves[kept]).split(curves).fitted_yield_pct
    np.testing.assert_allclose(fitted, curves, atol=0.02)


def test_too_few_months_or_curves_that_never_move_give_no_answer():
    months, curves, _ = simulated(60)
    for given in ((months[:0], curves[:0]), (months[:24], curves[:24]), (months, np.full((60, 120), 4.1))):
        assert np.isnan(pricing.fit_affine_model(*given).split(curves)).all()


def test_other_terms_and_months_out_of_order_are_refused():
    months, curves, _ = simulated(60)
    with pytest.raises(ValueError, match="1 to 120 months"):
        pricing.fit_affine_model(months, curves[:, 11::12])
    with pytest.raises(ValueError, match="in order"):
        pricing.fit_affine_model(months[::-1], curves)


def test_svenssons_zero_rate_is_quantlibs():
    today, years = ql.Date(2, 4, 2024), [1 / 12, 2, 10]
    parameters = ql.Array([0.04, -0.012, 0.02, 0.03, 1 / 1.5, 1 / 9])
    curve = ql.FittedBondDiscountCurve(
        today, ql.SvenssonFitting(), parameters, today + 9000, ql.Actual365Fixed()
    )
    expected = [-100 * np.log(curve.discount(term)) / term for term in years]
    assert pricing.svensson_zero_rate(years, 4, -1.2, 2, 3, 1.5, 9) == pytest.approx(expected, abs=1e-9)
