"""The debt outstanding, what is due on it, and what fungible STRIPS could add to each issue."""

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import current_versions_asset, sql_asset, table_asset
from dagster_project.inputs.bond_terms import cash_flows
from dagster_project.store.working.writing import Columns
from models import debt, market, raw

# A new day takes the place of the month's last one.
_DEBT = {
    market.prices: DaysAffected(31, 31),
    debt.amounts_outstanding: DaysAffected(31, 31),
    debt.outstanding: ONWARD,
    market.securities: ONWARD._replace(before=31),
}
_UNKNOWN = "some amounts or terms are unknown; load the monthly debt statement and full auction results"

statements = [
    current_versions_asset(table)
    for table in (debt.amounts_outstanding, debt.stripped_amounts, debt.debt_totals)
]
outstanding = sql_asset(
    debt.outstanding,
    dict.fromkeys(
        [market.auctions, debt.amounts_outstanding, raw.buybacks, raw.buyback_operations, market.calendar],
        SAME_DAY,
    )
    | {market.securities: ONWARD},
)


@table_asset(debt.treasury_payments, _DEBT, settings=["floater_pairs"])
def treasury_payments(batch: Batch) -> Columns:
    """What is due on each future date, on the debt outstanding."""
    held = batch.read("debt/debt_held", other_issuers=batch.settings.other_issuers())
    row, due, amount = pricing.payment_schedule(cash_flows(held, "date"))
    units = held.outstanding_usd.to_numpy()[row] / 100
    principal = 100 * (due == held.maturity_date.to_numpy()[row])
    payments = pd.DataFrame(
        {"date": held.date.to_numpy()[row], "due_date": due, "is_unknown": np.isnan(units * amount)}
    )
    payments = payments.assign(
        known_principal_usd=np.where(payments.is_unknown, np.nan, principal * units),
        known_interest_usd=(amount - principal) * units,
    )
    by_date = payments.groupby(["date", "due_date"])
    rows = by_date[["known_principal_usd", "known_interest_usd"]].sum(min_count=1).round(2)
    rows = rows.assign(security_count=by_date.size(), unknown_count=by_date.is_unknown.sum()).reset_index()
    batch.gap(rows.date[rows.unknown_count > 0], "payment_usd", _UNKNOWN)
    return rows.assign(
        payment_usd=(rows.known_principal_usd + rows.known_interest_usd).where(rows.unknown_count == 0)
    )


def _limits(batch: Batch, issues: pd.DataFrame) -> pd.DataFrame:
    """With the unknown amounts at nothing and at very much: where the two agree, they do not matter."""
    flows, cap = cash_flows(issues.fillna({"coupon_pct": 1}), "date"), batch.settings.reconstitution_cap_pct
    least, most = (
        pricing.most_reconstituted(flows, issues.outstanding_usd.fillna(guess), cap_pct=cap)
        for guess in (0, 1e14)
    )
    has_terms = (
        issues.security_type.notna()
        & issues.coupon_pct.notna()
        & (issues.outstanding_usd.notna() | (cap is None))
    )
    exact = pd.Series(least, issues.index).where(np.isclose(least, most, rtol=1e-9, atol=100)).round()
    rows = issues[["date", "cusip", "outstanding_usd"]].assign(most_added_usd=exact, at_least_usd=least.round())
    return rows.assign(most_added_pct=100 * exact / issues.outstanding_usd.where(issues.outstanding_usd > 0))[
        has_terms
    ]


@table_asset(debt.reconstitution_limits, _DEBT, settings=["reconstitution_cap_pct", "floater_pairs"])
def reconstitution_limits(batch: Batch) -> Columns:
    """The paper's table 4."""
    held = batch.read("debt/debt_held", other_issuers=batch.settings.other_issuers())
    parts = [_limits(batch, issues) for _, issues in held[held.security_type != "bill"].groupby("date")]
    if not parts:
        return {}
    rows = pd.concat(parts)
    batch.gap(rows.date[rows.most_added_usd.isna()], "most_added_usd", _UNKNOWN)
    return rows
