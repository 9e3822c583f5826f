"""Each day's term premia, with and without hindsight."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.assets.term_premia.monthly_history import MonthlyHistory, last_ended_month
from dagster_project.engine.batch import Batch
from dagster_project.engine.doubts import caveats_where
from dagster_project.engine.recipe import SAME_DAY
from dagster_project.engine.table_assets import table_asset
from dagster_project.store.working.writing import Columns
from models import term_premia

_PARAMETERS = ["beta0_pct", "beta1_pct", "beta2_pct", "beta3_pct", "tau1_years", "tau2_years"]
_TERM_YEARS, _TENORS, _WHOLE_YEARS = np.arange(1, 121) / 12, np.arange(1, 11), slice(11, None, 12)
_SOUND_YEARS, _MOST_APART_BP, _MOST_MISS_BP = 50, 1, 10
_JUMP_BP, _LONGEST_STEP_DAYS = 25, 5
_JUMPED = f"at some tenor the premium jumped by over {_JUMP_BP} bp in a day, over twice as far as the yield"
_SHORT_SAMPLE = f"the whole sample is under {_SOUND_YEARS} years, so its premium is far from the New York Fed's"
_OLD_FED_FUNDS = "the whole sample lacks fed funds rates of over a year ago"
_APART = f"the Federal Reserve's parameters miss its own yields by over {_MOST_APART_BP} bp"
_NO_VARIATION = "the curves of the past do not vary, so the model cannot be estimated"


def _whole_sample(batch: Batch, history: MonthlyHistory, days: Any, curves: Any) -> pricing.YieldSplit:
    last_month, split = last_ended_month(days[-1]), np.full((3, len(days), len(_TENORS)), np.nan)
    if not (reason := history.why_no_model(last_month, may_lack_late_fed_funds=True)):
        split[:] = [rates[:, _WHOLE_YEARS] for rates in history.model(last_month).split(curves)]
    batch.gap(days[np.isnan(split[0, :, 0])], "term_premium_pct", reason or _NO_VARIATION)
    return pricing.YieldSplit(*split)


def _as_known(batch: Batch, history: MonthlyHistory, days: Any, curves: Any) -> Any:
    ended, premia = last_ended_month(days), np.full((len(days), len(_TENORS)), np.nan)
    reasons = np.full(len(days), _NO_VARIATION, dtype=object)
    for month in np.unique(ended):
        own = ended == month
        if reason := history.why_no_model(month):
            reasons[own] = reason
        else:
            premia[own] = history.model(month).split(curves[own]).term_premium_pct[:, _WHOLE_YEARS]
    is_unknown = np.isnan(premia[:, 0])
    batch.gap(days[is_unknown], "as_known_term_premium_pct", reasons[is_unknown])
    return premia


def _doubts(
    history: MonthlyHistory, given: pd.DataFrame, yields: Any, split: pricing.YieldSplit
) -> dict[str, Any]:
    days, longest_years = given.date.to_numpy("datetime64[D]"), given[["longest_years"]].to_numpy(float)
    last_month, miss_bp = last_ended_month(days[-1]), 100 * np.abs(split.fitted_yield_pct - yields)
    premium_bp, yield_bp = (
        100 * np.abs(np.diff(rates, axis=0, prepend=np.nan)) for rates in (split.term_premium_pct, yields)
    )
    follows = np.diff(days, prepend=days[0]).astype(int)[:, None] <= _LONGEST_STEP_DAYS
    jumps = follows & (premium_bp > np.maximum(_JUMP_BP, 2 * yield_bp)).any(axis=1, keepdims=True)
    doubts = {
        "the Federal Reserve gives parameters for this day, but no yields": np.isnan(longest_years),
        _APART: given[["apart_bp"]].to_numpy(float) > _MOST_APART_BP,
        "the Federal Reserve's curve is extrapolated at this tenor": longest_years < _TENORS,
        f"the model misses the curve's yield by over {_MOST_MISS_BP} bp": miss_bp > _MOST_MISS_BP,
        _JUMPED: jumps,
        _SHORT_SAMPLE: len(history.months) < 12 * _SOUND_YEARS,
        "the whole sample lacks the curve of a month's end": history.missing_count(last_month) > 0,
        _OLD_FED_FUNDS: history.first_without_fed_funds < last_month - 12,
    }
    return {words: applies & np.isfinite(split.term_premium_pct) for words, applies in doubts.items()}


@table_asset(
    term_premia.term_premia,
    dict.fromkeys([term_premia.fed_curves, term_premia.fed_funds_months], SAME_DAY),
    all_days_at_once=True,
)
def premia(batch: Batch) -> Columns:
    """The model on all months that have ended, and again on those that had ended by each day."""
    given = batch.rows(term_premia.fed_curves)
    if given.empty:
        return {}
    days = given.date.to_numpy("datetime64[D]")
    curves = pricing.svensson_zero_rate(_TERM_YEARS, *given[_PARAMETERS].to_numpy(float).T[:, :, None])
    history = MonthlyHistory.of(days, curves, batch.rows(term_premia.fed_funds_months))
    split = _whole_sample(batch, history, days, curves)
    return pd.DataFrame(
        {
            "date": given.date.repeat(len(_TENORS)).to_numpy(),
            "tenor_years": np.tile(_TENORS, len(days)),
            **{name: rates.ravel() for name, rates in split._asdict().items()},
            "as_known_term_premium_pct": _as_known(batch, history, days, curves).ravel(),
            "caveat": caveats_where(_doubts(history, given, curves[:, _WHOLE_YEARS], split)),
        }
    )
