"""Baskets of securities that are bought at one close and held, with their payments kept as cash."""

import numpy as np

from pricing._arrays import Flags, Floats, Ints


class Baskets:
    """The matrices have a row a day, from the day of purchase, and a column a holding.

    A price of zero marks a redemption. A holding leaves for good on the first day that its payment is unknown,
    as if it had been sold at the close before.
    """

    def __init__(self, basket: Ints, face: Floats, full_price: Floats, payment: Floats) -> None:
        self._basket, self._count = basket, int(basket.max()) + 1
        was_redeemed = np.zeros(full_price.shape, dtype=bool)
        was_redeemed[1:] = np.logical_or.accumulate(full_price == 0)[:-1]
        price, paid = np.where(was_redeemed, 0, full_price), np.where(was_redeemed, 0, payment)
        paid[0] = np.where(price[0] > 0, 0, np.nan)
        self._worth = face * (price + np.cumsum(paid, axis=0))
        self._is_held = np.logical_and.accumulate(np.isfinite(self._worth))
        self.market_value = np.where(self._is_held, face * price, 0)

    def _sums(self, values: Floats) -> Floats:
        """By day and basket. They are added in order, so no sum depends on the number of days."""
        cells = np.arange(len(values))[:, None] * self._count + self._basket
        sums = np.bincount(cells.ravel(), values.ravel(), len(values) * self._count)
        return np.asarray(sums, dtype=np.float64).reshape(-1, self._count)

    def _ratio(self, above: Floats, below: Floats) -> Floats:
        total = self._sums(below)
        return self._sums(above) / np.where(total > 0, total, np.nan)

    def return_pct(self) -> Floats:
        """NaN on the day of purchase."""
        before = np.vstack([np.zeros(len(self._basket)), self._worth[:-1]])
        return 100 * (self._ratio(*(np.where(self._is_held, worth, 0) for worth in (self._worth, before))) - 1)

    def held_pct(self) -> Floats:
        """The share of a basket's securities that are still held."""
        return self._ratio(100.0 * self._is_held, np.ones(self._is_held.shape))

    def mean(self, values: Floats | Flags) -> Floats:
        """Weighted by market value, without the cash."""
        return self._ratio(np.where(self.market_value > 0, self.market_value * values, 0), self.market_value)


def chained_levels(return_pct: Floats) -> Floats:
    """100 wherever the return is unknown, and compounded from there."""
    growth = np.where(np.isnan(return_pct), 100, 1 + return_pct / 100)
    stretches = np.split(growth, np.flatnonzero(np.isnan(return_pct)))
    return np.concatenate([np.cumprod(stretch) for stretch in stretches])
