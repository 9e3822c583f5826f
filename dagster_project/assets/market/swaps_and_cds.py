"""Swap and CDS quotes, with those marked that no curve should use."""

from typing import Any

import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import DaysAffected
from dagster_project.engine.table_assets import table_asset
from dagster_project.store.working.writing import Columns
from models import market, raw
from pricing.quote_screens import bad_prints, stale_quotes

_LONGEST_LOOKBACK_DAYS = 90


def _reasons(quotes: pd.DataFrame, stale_days: int, *, are_swaps: bool) -> pd.DataFrame:
    """`quotes` has a row a day and a column a tenor, in basis points."""
    dates, values = quotes.index.to_numpy("datetime64[D]"), quotes.to_numpy(float)
    reasons = pd.DataFrame(None, quotes.index, quotes.columns, dtype=object)
    return reasons.mask(
        stale_quotes(dates, values, stale_days), f"stale: unchanged for {stale_days} days"
    ).mask(
        bad_prints(dates, quotes.columns.to_numpy(float), values, are_swaps=are_swaps),
        "a bad print: far from the neighbouring tenors, which did not move with it",
    )


def _screened(batch: Batch, quotes: pd.DataFrame, basis_points: "pd.Series[float]", curve: Any) -> pd.DataFrame:
    """The batch's own quotes with `set_aside_reason`. `curve` names the curve of each."""
    work = quotes[["date", "tenor", "tenor_years"]].assign(value=basis_points, curve=curve)
    is_open = pricing.BOND_MARKET.is_open(work.date)
    reason = pd.Series("the bond market was closed", work.index).astype(object).mask(is_open)
    for name, group in work[is_open].groupby("curve"):
        verdicts = _reasons(
            group.pivot(index="date", columns="tenor_years", values="value"),
            batch.settings.stale_quote_days,
            are_swaps=name not in ("cds", "cpi"),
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


@table_asset(
    market.swap_rates,
    dict.fromkeys([raw.swap_rates, market.traded_swap_rates], DaysAffected(_LONGEST_LOOKBACK_DAYS)),
    settings=["stale_quote_days"],
)
def swap_rates(batch: Batch) -> Columns:
    """Swap quotes, with holiday rows, bad prints and stale runs marked."""
    quotes = batch.read("market/swap_rates", days_before=_LONGEST_LOOKBACK_DAYS)
    return _screened(batch, quotes, 100 * quotes.rate_pct, quotes.rate_index)


@table_asset(
    market.cds_spreads, {raw.cds_spreads: DaysAffected(_LONGEST_LOOKBACK_DAYS)}, settings=["stale_quote_days"]
)
def cds_spreads(batch: Batch) -> Columns:
    """CDS quotes, with holiday rows, bad prints and stale runs marked."""
    quotes = batch.read("market/cds_spreads", days_before=_LONGEST_LOOKBACK_DAYS)
    return _screened(batch, quotes, quotes.spread_bp, "cds")
