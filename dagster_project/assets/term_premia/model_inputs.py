"""The model's inputs, apart from the other series, whose daily changes must not cause a new estimate."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import SAME_DAY
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.store.working.writing import Columns
from models import market, term_premia

_BETAS, _TAUS = [f"beta{number}_pct" for number in range(4)], ["tau1_years", "tau2_years"]
_SERIES = {f"sven_{name.partition('_')[0]}": name for name in (*_BETAS, *_TAUS)}
_YEARS, _LONGEST_USED_YEARS = np.arange(1, 31), 10
_MOST_APART_BP, _MOST_APART_REFITTED_BP, _FEWEST_TO_REFIT = 5, 0.1, 6
_NO_PARAMETERS = "the Federal Reserve's curve lacks its parameters, BETA0 to TAU2; load its feds200628.csv"
_APART = f"the parameters of the Federal Reserve's curve miss its own yields by over {_MOST_APART_BP} bp"


def _apart_bp(parameters: Any, yields: Any) -> Any:
    implied = pricing.svensson_zero_rate(_YEARS, *parameters.T[:, :, None])
    return 100 * np.fmax.reduce(np.abs(implied - yields)[:, :_LONGEST_USED_YEARS], axis=1)


def _refitted_betas(yields: Any, taus: Any) -> Any:
    """Where the two humps nearly cancel, betas run to billions, and rounding the parameters ruins the curve."""
    is_given = np.isfinite(yields)
    loadings = pricing.svensson_zero_rate(_YEARS[is_given, None], *np.eye(4), *taus)
    if is_given.sum() < _FEWEST_TO_REFIT or np.isnan(loadings).any():
        return np.nan
    betas = np.linalg.lstsq(loadings, yields[is_given])[0]
    apart_bp = 100 * np.abs(loadings @ betas - yields[is_given]).max()
    return betas if apart_bp <= _MOST_APART_REFITTED_BP else np.nan


@table_asset(term_premia.fed_curves, {market.series: SAME_DAY})
def fed_curves(batch: Batch) -> Columns:
    """Each day's parameters, checked against the yields that are published beside them."""
    days = batch.read("term_premia/fed_curves_series").pivot(index="date", columns="series", values="value")
    yields = days.reindex(columns=[f"sveny{years:02}" for years in _YEARS]).to_numpy(float)
    parameters = days.reindex(columns=list(_SERIES)).to_numpy(float, copy=True)
    lacks_parameters = np.isnan(pricing.svensson_zero_rate(1, *parameters.T))
    for day in np.flatnonzero(_apart_bp(parameters, yields) > _MOST_APART_BP):
        parameters[day, :4] = _refitted_betas(yields[day], parameters[day, 4:])
    rows = pd.DataFrame(parameters, columns=list(_SERIES.values())).assign(
        date=days.index,
        longest_years=np.fmax.reduce(np.where(np.isnan(yields), np.nan, _YEARS), axis=1),
        apart_bp=_apart_bp(parameters, yields),
        gap=np.select(
            [lacks_parameters, np.isnan(parameters[:, 0])],
            [_NO_PARAMETERS, _APART],
            np.array(None),
        ),
    )
    return batch.without_gaps(rows, None)


fed_funds_months = sql_asset(
    term_premia.fed_funds_months, {market.series: SAME_DAY, term_premia.fed_curves: SAME_DAY}
)
