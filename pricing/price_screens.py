"""Finds prices that are mistyped, or that nobody would trade at."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pricing._arrays import Flags, Floats, Ints

_NEIGHBOURS = 7
_FEWEST_PRICES = 20
# In yield and in price. Both must be passed: near maturity a tick is many basis points.
_ODD_DISTANCES = ((0.75, 0.5), (5.0, 0.1))
# Old bonds near maturity are bid far too low. Bills are spared, since a debt limit truly sets some apart.
_ODD_COUPON_DISTANCE, _SHORTEST_DV01 = (0.75, 2 / 32), 0.0007
_DOUBTFUL_DISTANCE = (0.25, 2 / 32)
_ABSURD_YIELD_PCT = 50


def _beyond_neighbours(peer_group: Ints, yield_pct: Floats) -> Floats:
    """How far each yield is outside those around it, or NaN among too few."""
    count = len(yield_pct)
    if count < _FEWEST_PRICES:
        return np.full(count, np.nan)
    _, starts, counts = np.unique(peer_group, return_index=True, return_counts=True)
    first, size = np.repeat(starts, counts), np.repeat(counts, counts)
    window = np.clip(np.arange(count) - _NEIGHBOURS // 2, first, first + size - _NEIGHBOURS)
    # The third lowest and third highest, so that two odd prices together do not vouch for each other.
    ranked = np.sort(sliding_window_view(yield_pct, _NEIGHBOURS), axis=1)[
        np.clip(window, 0, count - _NEIGHBOURS)
    ]
    beyond = np.maximum(ranked[:, 2] - yield_pct, yield_pct - ranked[:, -3])
    return np.where(size >= _FEWEST_PRICES, beyond, np.nan)


def odd_prices(peer_group: Ints, yield_pct: Floats, dv01: Floats, dirty_price: Floats, is_bill: Flags) -> Flags:
    """Whether each yield is far outside those around it. Rows are in order of peer group and maturity."""
    odd = ~np.isfinite(yield_pct + dv01) | (
        (np.abs(yield_pct) > _ABSURD_YIELD_PCT) & (np.abs(dirty_price - 100) > 10)
    )
    beyond = _beyond_neighbours(peer_group, yield_pct)
    points = beyond * (100 * dv01)
    is_far = np.any([(beyond > pct) & (points > price) for pct, price in _ODD_DISTANCES], axis=0)
    pct, price = _ODD_COUPON_DISTANCE
    is_far |= ~is_bill & (dv01 > _SHORTEST_DV01) & (beyond > pct) & (points > price)
    return odd | is_far


def doubtful_prices(peer_group: Ints, yield_pct: Floats, dv01: Floats) -> Flags:
    """As `odd_prices`, for a distance that a crisis can explain."""
    beyond, (pct, price) = _beyond_neighbours(peer_group, yield_pct), _DOUBTFUL_DISTANCE
    return (beyond > pct) & (beyond * (100 * dv01) > price)
