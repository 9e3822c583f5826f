"""The papers' regressions and the users' own."""

from functools import cache

import pandas as pd

from dagster_project.assets.batch import Batch
from dagster_project.assets.declaring import table_asset
from dagster_project.regressions import formulas
from dagster_project.regressions.fitting import fit_regression
from dagster_project.regressions.samples import Sample, calendar_rows
from dagster_project.regressions.spec import built_in
from dagster_project.store.changes import SAME_DAY
from dagster_project.store.writing import Columns
from models import curves, cycles, frns, market, studies

_INPUTS = (
    *(market.series, market.par_yields, market.repo_rates, market.swap_rates, market.cds_spreads),
    *(market.debt_totals, curves.discount_curves, cycles.convenience_yields),
    *(studies.richness_summary, studies.security_months, frns.frn_auction_spreads, frns.frn_returns),
    *(frns.frn_daily_returns, frns.frn_stability_premia, frns.frn_premium_indexes),
)


def _names(by_label: dict[str, str]) -> list[str]:
    return [name for formula in by_label.values() for name in formulas.names(formulas.parse(formula))]


@table_asset(studies.regressions, dict.fromkeys(_INPUTS, SAME_DAY), settings=["regressions"], whole=True)
def regressions(batch: Batch) -> Columns:
    """Each study on whichever of its series are loaded. What is missing is left out and named."""
    specs = built_in() | batch.settings.regressions
    wanted = sorted(
        {name for spec in specs.values() for name in _names(spec.dependent) + _names(spec.regressors)}
    )
    loaded = batch.read("samples/variables", names=wanted).set_index("date")
    variables = {str(name): rows.value for name, rows in loaded.groupby("name")}
    panel = cache(lambda sample: batch.read(f"samples/{sample}"))
    results = []
    for study, spec in specs.items():
        spanning = [variables[name] for name in _names(spec.dependent) if name in variables]
        rows = (
            calendar_rows(spec.sample, spanning)
            if spec.sample in ("daily", "weekly", "monthly")
            else panel(spec.sample)
        )
        for dependent, formula in spec.dependent.items():
            fit = fit_regression(Sample(spec, rows, variables), formula)
            reasons = [f"{label} is left out: {why}" for label, why in fit.left_out.items()]
            reasons += [f"not run for {dependent}: {fit.failure}"] if fit.failure else []
            batch.gap([None] * len(reasons), study, reasons)
            about = {
                "study": study,
                "dependent": dependent,
                "missing_regressors": ", ".join(fit.left_out) or None,
            }
            results += [about | row for row in fit.rows]
    return pd.DataFrame(results)
