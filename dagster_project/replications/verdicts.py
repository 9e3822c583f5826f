"""The one rule for all figures. docs/replications.md states it for readers."""

import math
from typing import NamedTuple

AGREES, DIFFERS, TOO_LITTLE = "agrees", "differs", "too little data"
# A mean or an extreme describes its own sample, so it needs nearly all of it.
WHOLE_SAMPLE_PCT = 90
# An estimate claims to hold in any part of the sample, and its standard error allows for a small part.
PART_OF_SAMPLE_PCT = 20


class Unit(NamedTuple):
    scale: float  # from our column's unit
    tolerance: float
    share: float = 0  # of the published figure, where that allows more


UNITS = {
    "bp": Unit(1, 1, 0.1),
    "percent": Unit(1, 0.05),
    "percent of par": Unit(1, 0.01, 0.1),
    "percent of days": Unit(1, 5),
    "price": Unit(1, 0.01),
    "cents": Unit(100, 0.1, 0.1),
    "million dollars": Unit(1e-6, 0, 0.1),
    "billion dollars": Unit(1e-9, 0.01),
    "ratio": Unit(1, 0.05),
    "count": Unit(1, 0),
    "coefficient": Unit(1, 0),
}


def judge(
    published: float, reproduced: float, error: float | None, unit: Unit, overlap_pct: float
) -> tuple[str, float]:
    """The verdict and the tolerance. `error` is an estimate's, NaN if unknown, and None for other figures."""
    if error is None:
        tolerance, least_overlap_pct = max(unit.tolerance, unit.share * abs(published)), WHOLE_SAMPLE_PCT
    else:
        tolerance, least_overlap_pct = 2 * error, PART_OF_SAMPLE_PCT
    if math.isnan(reproduced) or math.isnan(tolerance) or overlap_pct < least_overlap_pct:
        return TOO_LITTLE, tolerance
    if abs(reproduced - published) > tolerance + 1e-9:
        return DIFFERS, tolerance
    # A vague estimate would agree with no effect too.
    is_vague = overlap_pct < WHOLE_SAMPLE_PCT and tolerance > abs(published)
    return TOO_LITTLE if is_vague else AGREES, tolerance
