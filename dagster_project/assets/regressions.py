"""The papers' regressions and the users' own.

The panel of all notes and bonds is by far the largest sample, and gains rows once a month. Its studies have
their own table, whose inputs stay the same in between.
"""

import numpy as np
import pandas as pd

from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.inputs.studies import FRN_SAMPLES, VARIABLES, fitted, named_by, read_variables
from dagster_project.regressions.samples import latest
from dagster_project.regressions.spec import Regression, built_in
from dagster_project.store.working.writing import Columns
from models import (
    bonds,
    curves,
    debt,
    frns,
    futures,
    market,
    on_the_run,
    regressions,
    returns,
    richness,
    term_premia,
)

_PANEL, _SETTINGS = "security_months", ["regressions"]
_MEASURED = (
    *(market.par_yields, market.repo_rates, market.swap_rates, market.cds_spreads, debt.debt_totals),
    *(
        curves.discount_curves,
        on_the_run.convenience_yields,
        richness.richness_summary,
        frns.frn_premium_indexes,
        term_premia.term_premia,
    ),
)


def _studies(batch: Batch, *, on_panel: bool | None = None) -> dict[str, Regression]:
    specs = built_in() | batch.settings.regressions
    return {study: spec for study, spec in specs.items() if on_panel in (None, spec.sample == _PANEL)}


@table_asset(
    regressions.study_measures,
    dict.fromkeys(_MEASURED, SAME_DAY) | dict.fromkeys([futures.futures_baskets, market.securities], ONWARD),
    settings=_SETTINGS,
)
def study_measures(batch: Batch) -> Columns:
    """The few measures that are used, so that a run need not go through all quotes and curves."""
    return batch.query("regressions/study_measures", names=named_by(_studies(batch)) + named_by(built_in()))


@table_asset(
    regressions.panel_variables,
    dict.fromkeys([*VARIABLES, regressions.security_months], SAME_DAY),
    settings=_SETTINGS,
    all_days_at_once=True,
)
def panel_variables(batch: Batch) -> Columns:
    """Variables as the panel sees them. Each keeps its first day too, to show that it is loaded."""
    variables = read_variables(batch, "variables", _studies(batch, on_panel=True))
    if not variables:
        return {}
    month_ends, parts = batch.read("regressions/panel_variables_dates").date.to_numpy("datetime64[D]"), []
    for name, series in variables.items():
        dates = np.union1d(month_ends, series.index[:1].to_numpy("datetime64[D]"))
        parts.append(pd.DataFrame({"date": dates, "name": name, "value": latest(series, dates)}))
    return pd.concat(parts)


@table_asset(
    regressions.panel_regressions,
    dict.fromkeys([regressions.security_months, regressions.panel_variables], SAME_DAY),
    settings=_SETTINGS,
    all_days_at_once=True,
)
def panel_regressions(batch: Batch) -> Columns:
    """The studies of the monthly panel."""
    return pd.DataFrame(fitted(batch, _studies(batch, on_panel=True), "panel_regressions_variables"))


@table_asset(
    regressions.regressions,
    dict.fromkeys(
        [*VARIABLES, *FRN_SAMPLES, regressions.return_months, regressions.panel_regressions], SAME_DAY
    ),
    settings=_SETTINGS,
    all_days_at_once=True,
)
def all_regressions(batch: Batch) -> Columns:
    """Each study on whichever of its series are loaded. What is missing is left out and named."""
    on_panel = batch.read("regressions/regressions_on_panel").to_dict("records")
    return pd.DataFrame([*fitted(batch, _studies(batch, on_panel=False), "variables"), *on_panel])


security_months = sql_asset(
    regressions.security_months,
    {
        richness.richness: DaysAffected(35),
        **dict.fromkeys(
            [market.calendar, curves.curve_residuals, futures.futures_basis, debt.free_float], SAME_DAY
        ),
        **dict.fromkeys(
            [market.securities, market.auctions, debt.outstanding, futures.futures_baskets], ONWARD
        ),
    },
)

return_months = sql_asset(
    regressions.return_months,
    {
        **dict.fromkeys(
            [returns.security_returns, bonds.bond_analytics, curves.curve_residuals, richness.richness],
            DaysAffected(40),
        ),
        market.calendar: SAME_DAY,
        market.securities: ONWARD,
    },
)
