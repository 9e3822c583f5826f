"""What the holdings will pay, by month."""

import numpy as np
import pandas as pd

import pricing
from dagster_project.portfolio.positions import flows_of


def _floating(row: pd.Series) -> pd.DataFrame:
    """At today's index, from the interest that has accrued."""
    due = pricing.add_months(row.maturity_date, -3 * np.arange(12, -1, -1))
    due = due[due > np.datetime64(row.settlement_date)]
    days = np.diff(due, prepend=np.datetime64(row.settlement_date, "D")).astype(float)
    interest = max(row.index_pct + row.spread_bp / 100, 0) * days / 360
    interest[0] += row.accrued_interest
    return pd.DataFrame({"due": due, "interest": interest, "place": row.name})


def payments_by_month(positions: pd.DataFrame) -> pd.DataFrame:
    """TIPS count at today's index ratio, and FRNs at today's index. `projected_usd` is their part."""
    fixed = positions[positions.security_type != "frn"]
    place, due, amount = pricing.payment_schedule(flows_of(fixed))
    is_last = due == fixed.maturity_date.to_numpy("datetime64[D]")[place]
    parts = [pd.DataFrame({"due": due, "interest": amount - 100 * is_last, "place": fixed.index[place]})]
    parts += [_floating(row) for _, row in positions[positions.security_type == "frn"].iterrows()]
    rows = pd.concat(parts, ignore_index=True).join(positions, on="place")
    interest = rows.interest * rows.index_ratio * rows.par_usd / 100
    # A TIPS repays at least its face value.
    principal = (rows.par_usd * rows.index_ratio.clip(lower=1)).where(rows.due == rows.maturity_date, 0.0)
    projected = (interest + principal.where(rows.security_type == "tips", 0.0)).where(
        rows.security_type.isin(["tips", "frn"]), 0.0
    )
    amounts = {"interest_usd": interest, "principal_usd": principal, "total_usd": interest + principal}
    months = pd.DataFrame(amounts | {"projected_usd": projected}).assign(month=rows.due.dt.strftime("%Y-%m"))
    return months.groupby("month", as_index=False).sum()
