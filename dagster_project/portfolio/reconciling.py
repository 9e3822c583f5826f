"""Settles what each quantity counts, and holds our values against the file's own."""

from statistics import median_low

import numpy as np
import pandas as pd

from dagster_project.errors import RefusedError
from dagster_project.feeds.users.holdings import UNITS
from dagster_project.portfolio.positions import FROM_FILE
from models.vocabulary import CAVEATS_APART

# A file's value may lack accrued interest. One of another day may also be 3 points of yield away.
_MOST_APART, _MOST_APART_A_YEAR, _MOST_APART_SAME_DAY = 0.05, 0.03, 0.2


def _nearest_unit(ratio: float) -> float | None:
    return next((unit for unit in (1e-6, 1e-3, 1, 100, 1e3, 1e6) if 0.45 < ratio / unit < 1.9), None)


def _their_share(rows: pd.DataFrame, amounts: str) -> "pd.Series[float]":
    """The file's value over ours."""
    return (100 * rows.file_value_usd / (rows[amounts] * rows.full_price)).where(rows.reason.isna()).abs()


def in_dollars(rows: pd.DataFrame, heading: str, stated: float | None, given: str | None) -> pd.DataFrame:
    """Adds `par_usd`. The user settles its unit, or else the file's own market values, or else its heading."""
    ratios = _their_share(rows, "quantity").replace([0, np.inf], np.nan).dropna()
    implied = _nearest_unit(median_low(ratios)) if len(ratios) else stated
    unit = UNITS[given] if given else implied
    if rows.reason.isna().any() and (not unit or unit < 1 or (not given and stated not in (None, 1, unit))):
        evidence = (
            "the file's market values do not settle it" if len(ratios) else "it has no market values to tell by"
        )
        raise RefusedError(
            f"its column {heading!r} may be in dollars, thousands or millions, and {evidence}; "
            "say which with --face-unit"
        )
    rows = rows.assign(par_usd=rows.quantity * (unit or stated or np.nan))
    return rows.assign(
        file_value_usd=rows.file_value_usd * (unit / implied if unit and implied and len(ratios) else 1)
    )


def _with_caveat(rows: pd.DataFrame, applies: "pd.Series[bool]", words: str) -> pd.DataFrame:
    own = rows.caveat.astype(object).map(lambda text: text + CAVEATS_APART + words, na_action="ignore")
    return rows.assign(caveat=rows.caveat.astype(object).mask(applies, own.where(own.notna(), words)))


def without_inflation(rows: pd.DataFrame, heading: str) -> pd.DataFrame:
    """Some funds state the face amount of a TIPS with its inflation, which must not count twice."""
    is_tips = rows.security_type == "tips"
    shares = _their_share(rows, "par_usd")[is_tips].replace(0, np.nan).dropna()
    if shares.empty:
        is_doubtful = is_tips & rows.reason.isna() & ("current" in heading.lower())
        reason = "a current face may include inflation; give its original face, or its market value"
        return rows.assign(reason=rows.reason.mask(is_doubtful, reason))
    as_is, deflated = (np.abs(np.log(own.dropna())).mean() for own in (shares, shares * rows.index_ratio))
    if not deflated < min(_MOST_APART, (as_is - 0.01) / 2):
        return rows
    rows = rows.assign(par_usd=rows.par_usd.mask(is_tips, rows.par_usd / rows.index_ratio))
    return _with_caveat(
        rows, is_tips, "its face is taken to include inflation, as the file's market values show"
    )


def at_files_values(rows: pd.DataFrame) -> pd.DataFrame:
    """For STRIPS that are on the curve, where the file gives a market value and no price."""
    price = 100 * rows.file_value_usd / rows.par_usd
    is_near = (price / rows.clean_price - 1).abs() < _MOST_APART_SAME_DAY
    is_given = (rows.price_source == "curve") & (rows.coupon_pct == 0) & is_near
    rows.loc[is_given, ["price_source", "caveat"]] = "file", FROM_FILE
    return rows.assign(**{name: rows[name].mask(is_given, price) for name in ("clean_price", "full_price")})


def checked(rows: pd.DataFrame, *, is_same_day: bool | None) -> pd.DataFrame:
    """A row that the file values quite otherwise is not what we take it for. None is for an undated file."""
    apart = _their_share(rows, "par_usd").clip(lower=1e-12).map(np.log).abs()
    years = (rows.maturity_date - rows.settlement_date).dt.days / 365
    is_other = apart > _MOST_APART_SAME_DAY + (0 if is_same_day else _MOST_APART_A_YEAR * years)
    ours = (rows.par_usd * rows.full_price / 100)[is_other]
    reasons = ours.map("as that Treasury it would be worth ${:,.0f}, far from the file's value".format)
    rows = rows.assign(reason=rows.reason.mask(is_other, reasons))
    is_doubtful = (apart > _MOST_APART) & (is_same_day is not False)
    return _with_caveat(rows, is_doubtful, f"the file's own market value is over {_MOST_APART:.0%} from ours")
