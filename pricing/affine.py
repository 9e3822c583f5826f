"""Term premia by Adrian, Crump and Moench, "Pricing the Term Structure with Linear Regressions".

Inside, time is in months, and rates are fractions a month.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pricing._arrays import Floats, Values, as_dates, as_floats

_TERMS = np.arange(1, 121)
_FACTOR_TERMS = slice(2, None)  # from three months on
_RETURN_TERMS = np.array([6, *range(12, 121, 12)])
_FACTOR_COUNT = 5
_ITERATIONS = 4  # on real curves each gains about three digits
# A component with less of the first one's variance is rounding.
_LEAST_VARIANCE = 1e-12
_FEWEST_RETURNS = 24
# Before this, the short end of the Federal Reserve's curve is too wild to be the short rate.
_FIRST_SOUND_MONTH = np.datetime64("1982-01")
_TO_PCT = 1200


class YieldSplit(NamedTuple):
    """A row a curve, and a column a term of 1 to 120 months. Rates are continuously compounded."""

    fitted_yield_pct: Floats
    expected_rate_pct: Floats
    term_premium_pct: Floats


@dataclass(frozen=True)
class AffineModel:
    """Each rate is a constant plus loadings on the factors, which are weighted sums of demeaned yields."""

    _means: Floats
    _weights: Floats
    _fitted: Floats
    _expected: Floats

    def split(self, zero_rate_pct: Values) -> YieldSplit:
        """Splits curves of any day, each a row of zero rates at 1 to 120 months.

        `fit_affine_model` has an example.
        """
        demeaned = _curves(zero_rate_pct)[:, _FACTOR_TERMS] - self._means
        # Not a matrix product, in which a row's last bit can depend on how many rows there are.
        factors = [(demeaned * weights).sum(axis=1, keepdims=True) for weights in self._weights]
        fitted, expected = (
            constant + sum(factor * loading for factor, loading in zip(factors, loadings, strict=True))
            for constant, *loadings in (self._fitted, self._expected)
        )
        return YieldSplit(fitted, expected, fitted - expected)


def _curves(zero_rate_pct: Values) -> Floats:
    curves = np.ascontiguousarray(np.atleast_2d(as_floats(zero_rate_pct)))
    if curves.shape[1:] != _TERMS.shape:
        raise ValueError("zero_rate_pct needs a column for each term from 1 to 120 months")
    return curves / _TO_PCT


def _regress(explained: Floats, *regressors: Floats) -> Floats:
    """The constant first, and then a row for each column of the regressors."""
    columns = np.column_stack([np.ones(len(explained)), *regressors])
    return np.linalg.lstsq(columns.T @ columns, columns.T @ explained)[0]


def _short_rates(one_month: Floats, fed_funds: Floats, is_early: Values) -> Floats:
    is_used = ~is_early & np.isfinite(one_month + fed_funds)
    if is_used.sum() < _FEWEST_RETURNS:
        return np.where(is_early, np.nan, one_month)
    constant, slope = _regress(one_month[is_used], fed_funds[is_used])
    return np.where(is_early, constant + slope * fed_funds, one_month)


def _components(demeaned: Floats) -> Floats:
    """A row of weights for each principal component, scaled to a variance of one.

    By subspace iteration on blocks of months. BLAS would spread one large decomposition over threads, which
    makes it ten times slower on a busy machine.
    """
    blocks, basis = np.array_split(demeaned, len(demeaned) // 256 + 1), np.eye(demeaned.shape[1])[:, ::15]
    for _ in range(_ITERATIONS):
        basis = np.linalg.qr(sum(block.T @ (block @ basis) for block in blocks))[0]
    scores = np.vstack([block @ basis for block in blocks])
    variances, vectors = np.linalg.eigh(scores.T @ scores / len(scores))
    floor = _LEAST_VARIANCE * max(variances[-1], _TO_PCT**-2)
    kept = np.flatnonzero(variances > floor)[-_FACTOR_COUNT:]
    return (basis @ vectors[:, kept] / np.sqrt(variances[kept])).T.copy()


def _rates(short: Floats, drift: Floats, persistence: Floats, covariance: Floats, noise: float) -> Floats:
    """The constant and loadings of each term's rate in percent, if the factors move as given."""
    loadings = np.zeros((len(_TERMS) + 1, len(drift)))  # of the log price, from a term of zero
    for term in _TERMS:
        loadings[term] = loadings[term - 1] @ persistence - short[1:]
    shorter = loadings[:-1]
    convexity = ((shorter @ covariance * shorter).sum(axis=1) + noise * (_TERMS > 1)) / 2
    constants = np.cumsum(shorter @ drift + convexity - short[0])
    return -_TO_PCT * np.vstack([constants, loadings[1:].T]) / _TERMS


def _no_model() -> AffineModel:
    unknown = np.full((2, len(_TERMS)), np.nan)
    return AffineModel(unknown[0, _FACTOR_TERMS], unknown[:1, _FACTOR_TERMS], unknown, unknown)


def fit_affine_model(month: Values, zero_rate_pct: Values, *, fed_funds_pct: Values = None) -> AffineModel:
    """Estimates the model on each month's last curve: a row of continuous zero rates at 1 to 120 months.

    `month` is any day of each month, in order. A month may be absent, and one with a missing rate counts as
    absent. With the months' `fed_funds_pct`, the one-month rate before 1982 is replaced by its line on that
    rate in later months, as in the New York Fed's series. Under two years of returns give only NaN.

    Here each month's short rate is drawn afresh around 4%, while bonds are priced as if it were around 4.5%:

    >>> months = np.arange("1950-01", "2020-01", dtype="datetime64[M]")
    >>> short = np.random.default_rng(1).normal(4, 0.2, (len(months), 1))
    >>> curves = 4.5 + (short - 4.5) / np.arange(1, 121)
    >>> fit_affine_model(months, curves).split(curves[-1]).term_premium_pct[0, 119].round(1).item()
    0.5
    """
    months, curves = as_dates(month).astype("datetime64[M]"), _curves(zero_rate_pct)
    if (np.diff(months[~np.isnat(months)]).astype(int) < 1).any():
        raise ValueError("month must name each month once, and in order")
    if fed_funds_pct is not None:
        curves[:, 0] = _short_rates(curves[:, 0], as_floats(fed_funds_pct), months < _FIRST_SOUND_MONTH)
    is_known = ~np.isnat(months) & np.isfinite(curves).all(axis=1)
    months, curves = months[is_known], curves[is_known]
    before = np.flatnonzero(np.diff(months).astype(int) == 1)
    if len(before) < _FEWEST_RETURNS:
        return _no_model()
    means = curves[:, _FACTOR_TERMS].mean(axis=0)
    demeaned = curves[:, _FACTOR_TERMS] - means
    if not len(weights := _components(demeaned)):
        return _no_model()
    factors, after = np.einsum("mt,ft->mf", demeaned, weights), before + 1

    # The factors have a mean of zero, so their constant is taken as zero too.
    persistence = _regress(factors[after], factors[before])[1:].T
    shocks = factors[after] - factors[before] @ persistence.T
    covariance = np.atleast_2d(np.cov(shocks.T))

    bought = curves[np.ix_(before, _RETURN_TERMS - 1)] * _RETURN_TERMS
    sold = curves[np.ix_(after, _RETURN_TERMS - 2)] * (_RETURN_TERMS - 1)
    returns, regressors = bought - sold - curves[before, :1], np.column_stack([shocks, factors[before]])
    found = _regress(returns, regressors)
    noise = float(np.mean((returns - found[0] - regressors @ found[1:]) ** 2))
    exposures, slopes = np.hsplit(found[1:].T, 2)

    convexity = ((exposures @ covariance * exposures).sum(axis=1) + noise) / 2
    risk_prices = as_floats(np.linalg.lstsq(exposures, np.column_stack([found[0] + convexity, slopes]))[0])
    short = _regress(curves[:, 0], factors)
    fitted, expected = (
        _rates(short, -prices[:, 0], persistence - prices[:, 1:], covariance, noise)
        for prices in (risk_prices, np.zeros_like(risk_prices))
    )
    return AffineModel(means, weights, fitted, expected)
