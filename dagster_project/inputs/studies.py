"""Reads the samples and variables of regressions, and fits them."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from dagster_project.engine.batch import Batch
from dagster_project.regressions import formulas
from dagster_project.regressions.estimation import fit_regression
from dagster_project.regressions.samples import Sample, calendar_rows
from dagster_project.regressions.spec import Regression
from models import frns, market, regressions

VARIABLES = (market.series, regressions.study_measures)
FRN_SAMPLES = (frns.frn_auction_spreads, frns.frn_returns, frns.frn_daily_returns, frns.frn_stability_premia)


def _names(by_label: dict[str, str]) -> list[str]:
    return [name for formula in by_label.values() for name in formulas.names(formulas.parse(formula))]


def named_by(specs: dict[str, Regression]) -> list[str]:
    return sorted(
        {name for spec in specs.values() for name in _names(spec.dependent) + _names(spec.regressors)}
    )


def read_variables(batch: Batch, query: str, specs: dict[str, Regression]) -> dict[str, "pd.Series[float]"]:
    loaded = batch.read(f"regressions/{query}", names=named_by(specs))
    return {
        name: pd.Series(values, dates, float).sort_index()
        for name, dates, values in zip(loaded.name, loaded.dates, loaded.observations, strict=True)
    }


def fitted(batch: Batch, specs: dict[str, Regression], variables_query: str) -> list[dict[str, Any]]:
    variables = read_variables(batch, variables_query, specs)
    panel = cache(lambda sample: batch.read(f"regressions/samples/{sample}"))
    results = []
    for study, spec in specs.items():
        spanning = [variables[name] for name in _names(spec.dependent) if name in variables]
        rows = (
            calendar_rows(spec.sample, spanning)
            if spec.sample in ("daily", "weekly", "monthly")
            else panel(spec.sample)
        )
        sample = Sample(spec, rows, variables)
        for dependent, formula in spec.dependent.items():
            fit = fit_regression(sample, formula)
            reasons = [f"{label} is left out: {why}" for label, why in fit.left_out.items()]
            reasons += [f"not run for {dependent}: {fit.failure}"] if fit.failure else []
            if any(np.isnan(row["standard_error"]) for row in fit.rows):
                reasons.append(f"no standard errors for {dependent}: it has one date or one security")
            batch.gap([None] * len(reasons), study, reasons)
            about = {
                "study": study,
                "dependent": dependent,
                "missing_regressors": ", ".join(fit.left_out) or None,
            }
            results += [about | row for row in fit.rows]
    return results
