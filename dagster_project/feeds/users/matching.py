"""Finds the securities of a list that has coupons and maturities, but no CUSIPs."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading.clues import security_types_in
from dagster_project.feeds.reading.defaults import doubt_default, numbers_in
from dagster_project.feeds.reading.qualifiers import refuse_if_named_as_other
from dagster_project.feeds.reading.table import Column, Table

_FAMILIES = {"bill": "nominal", "note": "nominal", "bond": "nominal", "tips": "tips", "strip": "strip"}
_COUPON_IN_WORDS = re.compile(
    r"\b(notes?|bonds?|tips)\b|^(t|tii|ust)\s+\d|\d\s*%|\d \d/\d(?![\d/])", re.IGNORECASE
)
_STRIP_WORDS = {"interest": r"interest|\b(ci|int)\b", "principal": r"principal|\b(np|bp|prin)\b"}
_ROUNDING = 0.006  # lists round coupons


def strip_type(text: str) -> str | None:
    return next((kind for kind, words in _STRIP_WORDS.items() if re.search(words, text.lower())), None)


def _could_be_coupon(column: list[str]) -> bool:
    values = numbers_in(column)
    is_rate = (values >= 0) & (values <= 25)
    return bool(is_rate.sum() > np.isfinite(values).sum() / 2 and values[is_rate].any())


def no_coupons(table: Table) -> Column:
    """Zero, for a list of bills or STRIPS."""
    doubt_default(table, "coupon_pct", _could_be_coupon)
    texts = (cell for row in table.rows for cell in row if re.search("[a-zA-Z]", cell))
    for text in texts:
        if _COUPON_IN_WORDS.search(text) and "strip" not in security_types_in(text):
            raise RefusedError(f"it lists securities such as {text!r}, but has no column of coupons or CUSIPs")
    return np.zeros(len(table))


def _stated_families(table: Table, coupon: Column, years: Column) -> list[str | None]:
    """What each row's own words say that it is, or else the list's title. No bill runs for over a year."""
    are_strips = ((coupon == 0) & (years > 1.1)).any()
    found = []
    for row, rate in zip(table.rows, coupon, strict=True):
        said = next(iter(security_types_in(" | ".join(row))), table.context.clues.security_type)
        found.append(said or ("strip" if are_strips and rate == 0 else None))
    return found


def _is_certain_strip(fitting: list[Any], due: list[Any], said: str | None) -> bool:
    """Each note and bond has its own principal STRIPS, while the interest STRIPS of a day are one security."""
    stripped = sum(own.security_type in ("note", "bond") for own in due)
    return len(fitting) == 1 and (said == "interest" or (said == "principal" and stripped <= 1))


def matched(table: Table, dates: Column, coupon: Column, maturity: Column) -> Column:
    """The CUSIP of the one known security that fits each row."""
    refuse_if_named_as_other(table, "prices")
    known, by_day = table.context.known_terms(), defaultdict[str, list[Any]](list)
    if known.empty:
        raise RefusedError(
            "it has no CUSIPs, and no securities are known; load auctions, and load this file again"
        )
    for own, day in zip(known.itertuples(), known.maturity_date.to_numpy("datetime64[D]"), strict=True):
        by_day[str(day)] += [own] if own.security_type in _FAMILIES else []
    families = _stated_families(table, coupon, (maturity - dates) / np.timedelta64(365, "D"))
    found, is_unsure = [], np.zeros(len(table), dtype=bool)
    for row, (family, rate, day) in enumerate(zip(families, coupon, maturity.astype(str), strict=True)):
        if family == "strip":
            said = strip_type(" | ".join(table.rows[row]))
            fitting = [
                own for own in by_day[day] if own.security_type == "strip" and said in (None, own.strip_type)
            ]
            is_unsure[row] = bool(fitting) and not _is_certain_strip(fitting, by_day[day], said)
        else:
            wanted = (family,) if family else ("nominal", "tips")
            fitting = [own for own in by_day[day] if _FAMILIES[own.security_type] in wanted]
            fitting = [own for own in fitting if abs(own.coupon_pct - rate) < _ROUNDING]
        found.append(fitting)
    # A note and a TIPS can share their coupon and maturity. A list of one kind says which is meant.
    listed = {_FAMILIES[fitting[0].security_type] for fitting in found if len(fitting) == 1}
    for row, fitting in enumerate(found if len(listed) == 1 else ()):
        found[row] = [own for own in fitting if _FAMILIES[own.security_type] in listed] or fitting
    counts = np.array(list(map(len, found)))
    table.reject(
        np.array(families) == "other", "is said to be another issuer's; if it is Treasury's, add its CUSIP"
    )
    table.reject(
        counts == 0, "has the kind, coupon and maturity of no security that is loaded; add a cusip column"
    )
    table.reject(
        is_unsure | (counts > 1), "fits several securities of that coupon and maturity; add a cusip column"
    )
    return np.array([fitting[0].cusip if len(fitting) == 1 else None for fitting in found], dtype=object)
