"""Finds quotes that no curve should use. A verdict rests on the quote's day and earlier ones alone."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.assets.batch import Batch

LONGEST_LOOKBACK_DAYS = 90
_USUAL_LEVEL_DAYS = 10
# A bad print has moved this much further than both neighbouring tenors, plus half of their own move,
_LONE_MOVE_BP = 15
# and lies this far off the line between them.
_OFF_LINE_BP = 12
# Without any history, only a spike this far beyond both neighbours is one.
_SPIKE_BP = 60
# An end of the curve has neighbours on one side only, and the front jumps before a policy meeting.
_FRONT_MOVE_BP, _BACK_MOVE_BP, _END_SPIKE_BP = 100, 40, 200


def _neighbours(values: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The values of the next shorter and the next longer tenor quoted on each day."""
    return values.ffill(axis=1).shift(1, axis=1), values.bfill(axis=1).shift(-1, axis=1)


def _beyond(values: pd.DataFrame, one: pd.DataFrame, other: pd.DataFrame) -> Any:
    """How far each value lies above the greater of two others, or, negative, below the lesser."""
    return values - np.clip(values, np.minimum(one, other), np.maximum(one, other))


def _interior_prints(quotes: pd.DataFrame, moves: pd.DataFrame) -> pd.DataFrame:
    shorter, longer = _neighbours(quotes)
    years = quotes * 0 + quotes.columns.to_numpy()
    before, after = _neighbours(years)
    off_line = quotes - (shorter + (longer - shorter) * (years - before) / (after - before))
    left, right = _neighbours(moves)
    lone = _beyond(moves, left, right)
    jumped = (lone.abs() > _LONE_MOVE_BP + np.minimum(left.abs(), right.abs()) / 2) & (
        np.sign(lone) * off_line > _OFF_LINE_BP
    )
    spike = _beyond(quotes, shorter, longer).abs()
    # A good quote between two bad ones, or beside one, can look odd too; only the worst of a row counts.
    score = lone.abs().where(jumped, spike.where(spike > _SPIKE_BP, 0)).where(quotes.notna())
    worse_left, worse_right = _neighbours(score)
    return pd.DataFrame((score > 0) & (score >= worse_left.fillna(0)) & (score >= worse_right.fillna(0)))


def _end_prints(quotes: pd.DataFrame, moves: pd.DataFrame) -> pd.DataFrame:
    (shorter, longer), (left, right) = _neighbours(quotes), _neighbours(moves)
    odd = quotes.isna() & False
    for is_end, level, move, limit in (
        (shorter.isna(), longer, right, _FRONT_MOVE_BP),
        (longer.isna(), shorter, left, _BACK_MOVE_BP),
    ):
        apart = (quotes - level).abs()
        jumped = ((moves - move).abs() > limit + move.abs()) & (apart > limit) & (moves.abs() > move.abs())
        odd |= is_end & (
            jumped
            | (apart > 2 * _END_SPIKE_BP)
            | ((apart > _END_SPIKE_BP) & quotes.notna().sum(axis=1).ge(10).to_numpy()[:, None])
        )
    return odd


def _reasons(quotes: pd.DataFrame, stale_days: int) -> pd.DataFrame:
    """`quotes` has a row a day and a column a tenor, in basis points."""
    moves = quotes - quotes.rolling(f"{_USUAL_LEVEL_DAYS}D", closed="left").median()
    bad = _interior_prints(quotes, moves)
    bad |= _end_prints(quotes.mask(bad), moves.mask(bad))
    reasons = pd.DataFrame(None, quotes.index, quotes.columns, dtype=object)
    if stale_days:
        window = quotes.rolling(f"{stale_days}D", closed="both")
        stale = (window.max() == window.min()) & (window.count() > max(0.63 * stale_days, 2))
        reasons = reasons.mask(stale, f"stale: unchanged for {stale_days} days")
    return reasons.mask(bad, "a bad print: far from the neighbouring tenors, which did not move with it")


def screened(batch: Batch, quotes: pd.DataFrame, basis_points: "pd.Series[float]", curve: Any) -> pd.DataFrame:
    """The batch's own quotes with `set_aside_reason`. `curve` names the curve of each."""
    work = quotes[["date", "tenor", "tenor_years"]].assign(value=basis_points, curve=curve)
    is_open = pricing.BOND_MARKET.is_open(work.date)
    reason = pd.Series("the bond market was closed", work.index).astype(object).mask(is_open)
    for _, group in work[is_open].groupby("curve"):
        verdicts = _reasons(
            group.pivot(index="date", columns="tenor_years", values="value"), batch.settings.stale_quote_days
        )
        places = (
            verdicts.index.get_indexer(pd.Index(group.date)),
            verdicts.columns.get_indexer(pd.Index(group.tenor_years)),
        )
        reason[group.index] = verdicts.to_numpy()[places]
    aside = batch.own(work.assign(reason=reason, is_open=is_open)[reason.notna()])
    batch.gap(
        aside.date,
        aside.curve.where(~aside.is_open, aside.curve.astype(str) + " " + aside.tenor),
        "set aside, " + aside.reason,
    )
    return batch.own(quotes.assign(set_aside_reason=reason.astype("string")))
