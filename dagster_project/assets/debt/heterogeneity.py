"""How many issues and due dates there are, and would be with two-year debt on another cycle."""

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import SAME_DAY
from dagster_project.engine.table_assets import table_asset
from dagster_project.store.working.writing import Columns
from models import debt, market


def _is_two_year_note(issues: pd.DataFrame) -> "pd.Series[bool]":
    return (issues.security_type == "note") & issues.days.between(700, 740)


def _mid_month_notes(issues: pd.DataFrame) -> pd.DataFrame:
    """Two-year notes mature on the 15th, and reopen any note or bond that is due that day."""
    moved = _is_two_year_note(issues)
    mid_month = issues.maturity_date - pd.to_timedelta(issues.maturity_date.dt.day - 15, unit="D")
    others = issues[~moved & issues.security_type.isin(["note", "bond"])]
    earliest = others.groupby("maturity_date").issue_date.min().reindex(mid_month).to_numpy()
    is_reopening = moved & (earliest < issues.issue_date.to_numpy())
    return issues.assign(maturity_date=mid_month.where(moved, issues.maturity_date))[~is_reopening]


def _104_week_bills(issues: pd.DataFrame) -> pd.DataFrame:
    """Every four weeks, due midway between two 52-week bills. Later bills due that day become reopenings."""
    moved, is_bill = _is_two_year_note(issues), issues.security_type == "bill"
    if not moved.any():
        return issues
    replaced = issues.issue_date[moved].to_numpy("datetime64[D]")
    days = np.arange(replaced.min(), replaced.max() + 1)
    thursdays = days[np.is_busday(days, weekmask="Thu")]
    yearly = np.sort(issues.issue_date[is_bill & (issues.days > 350)].to_numpy("datetime64[D]"))
    anchor = yearly[np.maximum(np.searchsorted(yearly, thursdays) - 1, 0)] if len(yearly) else thursdays[:1]
    issued = thursdays[np.rint((thursdays - anchor).astype(int) / 7) % 4 == 2]
    added = pd.DataFrame(
        {
            "security_type": "bill",
            "issue_date": issued,
            "maturity_date": pricing.FEDERAL_RESERVE.following(issued + 728),
        }
    )
    return pd.concat([issues[~moved & ~(is_bill & issues.maturity_date.isin(added.maturity_date))], added])


def _counts(issues: pd.DataFrame, years: np.ndarray) -> dict[str, np.ndarray]:
    year_ends = np.array([f"{year}-09-30" for year in years], dtype="datetime64[D]")
    issued_in = (issues.issue_date.dt.year + (issues.issue_date.dt.month > 9)).to_numpy() == years[:, None]
    is_bill = (issues.security_type == "bill").to_numpy()
    fixed = issues[~issues.security_type.isin(["frn", "tips"])]
    flows = pricing.cash_flows(1, fixed.maturity_date, fixed.issue_date, is_bill=fixed.security_type == "bill")
    row, due, _ = pricing.payment_schedule(flows)
    since = pd.Series(flows.settlement_date[row]).groupby(due).min()
    is_pending = (since.to_numpy() <= year_ends[:, None]) & (since.index.to_numpy() > year_ends[:, None])
    return {
        "new_issue_count": issued_in.sum(axis=1),
        "new_bill_count": (issued_in & is_bill).sum(axis=1),
        "payment_date_count": is_pending.sum(axis=1),
    }


@table_asset(debt.maturity_heterogeneity, {market.securities: SAME_DAY}, all_days_at_once=True)
def maturity_heterogeneity(batch: Batch) -> Columns:
    """Bennett, Garbade and Kambhu's table 5, and the two reforms of their section 5."""
    issues = batch.read("debt/maturity_heterogeneity_issues")
    if issues.empty:
        return {}
    fiscal_months = (
        (issues.issue_date + pd.DateOffset(months=3)).dt.to_period("M").drop_duplicates().dt.year.value_counts()
    )
    years = np.arange(fiscal_months.index.min(), fiscal_months.index.max() + 1)
    is_complete = fiscal_months.reindex(years).to_numpy() == 12
    scenarios = {
        "actual": issues,
        "mid_month_notes": _mid_month_notes(issues),
        "104_week_bills": _104_week_bills(issues),
    }
    return pd.concat(
        pd.DataFrame(
            {"fiscal_year": years, "scenario": name, "is_complete": is_complete, **_counts(own, years)}
        )
        for name, own in scenarios.items()
    )
