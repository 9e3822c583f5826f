"""The papers' figures beside ours. Ours come from our own tables' code, run on the papers' dates."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from dagster_project.engine.batch import Batch, to_frame
from dagster_project.engine.recipe import RECIPES, SAME_DAY
from dagster_project.engine.table_assets import table_asset
from dagster_project.inputs.studies import FRN_SAMPLES, VARIABLES, fitted
from dagster_project.regressions.spec import built_in
from dagster_project.replications.published import Exhibit, papers
from dagster_project.replications.verdicts import UNITS, judge
from dagster_project.store.working.change_log import Span
from dagster_project.store.working.writing import Columns, to_arrow
from models import (
    bonds,
    curves,
    frns,
    liquidity,
    market,
    metadata,
    on_the_run,
    regressions,
    replications,
    richness,
)

_INPUTS = (
    *(*VARIABLES, *FRN_SAMPLES, regressions.security_months),
    *(market.securities, market.auctions, market.prices, market.calendar, bonds.bond_analytics),
    *(curves.discount_curves, richness.richness_summary, richness.event_changes, liquidity.liquidity),
    *(market.on_the_run, market.cycles, on_the_run.repo_specialness, on_the_run.convenience_yields),
    frns.frn_spreads,
)
_ERRORS = {"coefficient": "standard_error", "cumulative_change_bp": "standard_error_bp"}
_COUNTS = ("observation_count", "day_count")


def _source(whole: Batch, span: Span, table: str | None, query: str | None, study: str | None) -> pd.DataFrame:
    batch = whole.during(span)
    if study:
        spec = built_in()[study].model_copy(update={"start": span.first_day, "end": span.last_day})
        rows = pd.DataFrame(fitted(batch, {study: spec}, "variables"))
        return rows.assign(is_positive=rows.coefficient > 0) if len(rows) else rows
    if query:
        rows = batch.read(query)
    else:
        rows = to_frame(to_arrow(RECIPES[metadata.tables[str(table)]].compute(batch)))
    if "cusip" in rows and "maturity_date" not in rows:  # the papers name an FRN by its maturity
        rows = rows.merge(batch.read("replications/maturities"))
    return rows


def _selected(rows: pd.DataFrame, exhibit: Exhibit) -> pd.DataFrame:
    if rows.empty:
        return rows
    for column, value in exhibit.where.items():
        rows = rows[rows[column] == value]
    if exhibit.total_by:  # a sum with an unknown term is unknown
        numbers = rows.select_dtypes(["number", "bool"]).astype(float)
        groups = numbers.groupby([rows[column] for column in exhibit.total_by])
        return groups.sum().where(groups.count().eq(groups.size(), axis=0)).reset_index()
    if exhibit.highest_by:
        return rows.groupby(exhibit.highest_by).max(numeric_only=True).reset_index()
    return rows


def _matching(rows: pd.DataFrame, exhibit: Exhibit) -> Iterator[tuple[dict[str, str], dict[Any, Any]]]:
    """Each printed row with ours, which is empty where we have none."""
    printed = exhibit.printed_rows()
    keys = [column for column in printed[0] if column in rows and column not in exhibit.figures]
    texts = rows[keys].astype(str).to_numpy()
    ours = dict(zip(map(tuple, texts), rows.to_dict("records"), strict=False))
    return ((row, ours.get(tuple(row[key] for key in keys), {})) for row in printed)


def _number(value: Any) -> float:
    return np.nan if pd.isna(value) else float(value)


def _compared(batch: Batch, exhibit: Exhibit, rows: pd.DataFrame) -> Iterator[dict[str, Any]]:
    counted = batch.read(exhibit.count_query).day_count[0] if exhibit.count_query else None
    count_column = exhibit.count or next((name for name in _COUNTS if name in rows), "")
    left_out = rows.missing_regressors.dropna().unique() if "missing_regressors" in rows else []
    note = " ".join([*(f"Ours lacks {names}." for names in left_out), exhibit.note or ""]).strip()
    for printed, ours in _matching(rows, exhibit):
        count = ours.get(count_column, 1) if counted is None else counted
        share = min(100 * float(count) / int(printed.get("sample_size", exhibit.sample_size)), 100)
        for column, (name, unit) in exhibit.figures.items():
            if not printed[column]:
                continue
            published, reproduced = float(printed[column]), _number(ours.get(column)) * UNITS[unit].scale
            overlap = 0 if np.isnan(reproduced) else share
            error = _number(ours.get(_ERRORS[column])) if column in _ERRORS else None
            verdict, tolerance = judge(published, reproduced, error, UNITS[unit], overlap)
            statistic = f"{exhibit.label.format(**printed)}: {name}".removeprefix(": ")
            yield {
                "statistic": statistic,
                "published": published,
                "reproduced": reproduced,
                "unit": unit,
                "overlap_pct": overlap,
                "verdict": verdict,
                "tolerance": tolerance,
                "standard_error": error,
                "note": note or None,
                "is_headline": statistic in exhibit.headline,
            }


@table_asset(
    replications.replications,
    dict.fromkeys(_INPUTS, SAME_DAY),
    all_days_at_once=True,
    until=max(exhibit.end for paper in papers() for exhibit in paper.exhibits),
)
def all_replications(batch: Batch) -> Columns:
    """Each published figure, ours on the paper's dates, and a verdict by one rule."""
    source = cache(partial(_source, batch))
    rows = []
    for paper in papers():
        for exhibit in paper.exhibits:
            span = Span(exhibit.start, exhibit.end)
            ours = _selected(source(span, exhibit.table, exhibit.query, exhibit.study), exhibit)
            about = {"paper": paper.title, "authors": paper.authors, "exhibit": exhibit.name}
            dates = {"first_date": exhibit.start, "last_date": exhibit.end}
            rows += [about | dates | row for row in _compared(batch.during(span), exhibit, ours)]
    return pd.DataFrame(rows).assign(position=np.arange(1, len(rows) + 1))
