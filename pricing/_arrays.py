"""Array types and the conversions that let every public function take scalars, lists or columns."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Dates: TypeAlias = NDArray[np.datetime64]
# A scalar, a sequence, a numpy array or a data frame's column. Dates may be ISO strings.
Values: TypeAlias = Any

DAYS_A_YEAR = 365.0
NO_DATE = np.datetime64("NaT", "D")


def _is_missing(value: Any) -> bool:
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas' NA is neither true nor false
        return True


def are_missing(values: Values) -> Flags:
    """For values of any type, one at a time, and so slowly."""
    given = np.array(values, dtype=object, ndmin=1)
    return np.array([_is_missing(value) for value in given.flat], dtype=bool).reshape(given.shape)


def _as_array(values: Values, dtype: str) -> NDArray[Any]:
    try:
        return np.array(values, dtype=dtype, ndmin=1)
    except (TypeError, ValueError):
        # numpy takes None for any type, but not NaN among dates, or pandas' NaT and NA.
        return np.where(are_missing(values), np.array(None), np.array(values, dtype=object)).astype(dtype)


def as_floats(values: Values) -> Floats:
    return _as_array(values, "float64")


def known_ints(values: Values) -> tuple[Ints, Flags]:
    """Whole numbers, with zero for a missing one, and which of them are known."""
    given = np.array(values, ndmin=1)
    if given.dtype.kind in "biu":
        return given.astype(np.int64, copy=False), np.ones(given.shape, dtype=bool)
    numbers, is_known = np.zeros(given.shape, dtype=np.int64), ~np.isnan(as_floats(values))
    numbers[is_known] = given[is_known]
    return numbers, is_known


def as_dates(values: Values) -> Dates:
    return _as_array(values, "datetime64[D]")


def required_dates(values: Values, name: str) -> Dates:
    """For a result that has no way to show a missing row."""
    dates = as_dates(values)
    if np.isnat(dates).any():
        raise ValueError(f"{name} has a missing date")
    return dates


def filled(dates: Dates) -> Dates:
    """With a stand-in for NaT, which as an integer is the lowest there is. The caller blanks those rows."""
    is_missing = np.isnat(dates)
    return np.where(is_missing, np.datetime64(0, "D"), dates) if is_missing.any() else dates


def day_numbers(dates: Values) -> Ints:
    """Days since 1970, the form in which kernels take dates."""
    return as_dates(dates).view(np.int64)


def years_between(start: Dates, end: Dates) -> Floats:
    return np.asarray((end - start) / np.timedelta64(1, "D") / DAYS_A_YEAR, dtype=np.float64)


def aligned(*arrays: NDArray[Any]) -> list[NDArray[Any]]:
    """Broadcast to one shape. Copies, since numba compiles again for read-only or strided arrays."""
    return [np.array(array, order="C") for array in np.broadcast_arrays(*arrays)]


def group_offsets(sorted_keys: NDArray[Any]) -> tuple[NDArray[Any], Ints]:
    """The distinct keys, and offsets such that group i is rows offsets[i] to offsets[i + 1]."""
    starts = np.flatnonzero(np.append(len(sorted_keys) > 0, sorted_keys[1:] != sorted_keys[:-1]))
    return sorted_keys[starts], np.append(starts, len(sorted_keys))


def positions_within(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of the given sizes laid end to end: each row's group, and its place in the group."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]
