"""The indexes: each month's baskets, and then their levels over all time."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.doubts import caveats_where
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import table_asset
from dagster_project.store.working.writing import Columns
from models import bonds, debt, frns, market, returns, tips
from models.vocabulary import CAVEATS_APART, computed_names
from pricing.baskets import Baskets, chained_levels

_NAMES = (
    *("treasury", "1-3y", "3-7y", "7-10y", "10-20y", "20y+", "bills", "tips", "frns"),
    *("2y", "3y", "5y", "7y", "10y", "20y", "30y"),
)
_MONTH_DAYS = 40
_LEAST_COVERAGE_PCT, _FULL_COVERAGE_PCT = 50, 95
# An index has a caveat of its members when this much of its value has it.
_DOUBTED_SHARE = 0.05
_PARTIAL = f"it holds under {_FULL_COVERAGE_PCT}% of the securities that belong in it"
_NO_AUCTIONS = "some members' auctions are not loaded, so it may lack more than its coverage shows"
_RESTARTED = "the level starts again at 100, and does not compare with earlier ones"
_MEASURED = (bonds.bond_analytics, tips.tips_analytics, frns.frn_spreads)


class _Grid:
    """Security-days as matrices, with a row a day and a column a security."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self._rows = rows
        day, self.days = pd.factorize(rows.date, sort=True)
        security, self._cusips = pd.factorize(rows.cusip)
        # The last row and column stay empty, for the days and securities without a price.
        self._places = np.full((len(self.days) + 1, len(self._cusips) + 1), -1, dtype=np.int32)
        self._places[day, security] = np.arange(len(rows))
        self.doubt, self.caveats = pd.factorize(rows.caveat)

    def places(self, days: Any, cusips: Any) -> Any:
        return self._places[np.ix_(self.days.get_indexer(days), self._cusips.get_indexer(cusips))]

    def values(self, name: str, places: Any) -> Any:
        return np.where(places < 0, np.nan, self._rows[name].to_numpy(float)[places])


def _members_doubts(grid: _Grid, held: Baskets, places: Any) -> dict[str, Any]:
    """For each caveat of a member, the days and indexes that have it too."""
    doubt = np.where(places < 0, -1, grid.doubt[places])
    doubt[0] = -1  # the return of the day of purchase is not the index's
    present = {code: grid.caveats[code].split(CAVEATS_APART) for code in np.unique(doubt[doubt >= 0])}
    shares = {
        phrase: held.mean(np.isin(doubt, [code for code, own in present.items() if phrase in own]))
        for phrase in sorted(set().union(*present.values()))
    }
    return {phrase: share >= _DOUBTED_SHARE for phrase, share in shares.items()}


def _month(grid: _Grid, formed: pd.Timestamp, members: pd.DataFrame) -> pd.DataFrame:
    """Each index on the day that it was formed, and on the next month's market days."""
    days = pd.DatetimeIndex(
        pricing.BOND_MARKET.days(formed, formed + pd.offsets.MonthEnd(0) + pd.offsets.MonthEnd(1))
    )
    places = grid.places(days, members.cusip)
    basket, names = pd.factorize(members.index_name)
    prices, payments = grid.values("full_price", places), grid.values("payment", places)
    held = Baskets(basket, members.face_usd.to_numpy(float), prices, payments)
    coverage = held.held_pct()
    doubts = {
        _PARTIAL: coverage < _FULL_COVERAGE_PCT,
        _NO_AUCTIONS: np.bincount(basket, ~members.has_auction) > 0,
        **_members_doubts(grid, held, places),
    }
    return pd.DataFrame(
        {
            "date": days.repeat(len(names)),
            "index_name": np.tile(names, len(days)),
            "formed_date": formed,
            "return_pct": held.return_pct().ravel(),
            **{
                name: held.mean(grid.values(name, places)).ravel()
                for name in ("yield_pct", "modified_duration")
            },
            "coverage_pct": coverage.ravel(),
            "caveat": caveats_where(doubts),
        }
    )


@table_asset(
    returns.index_days,
    {
        **dict.fromkeys([returns.security_returns, market.on_the_run], DaysAffected(_MONTH_DAYS)),
        **dict.fromkeys([*_MEASURED, market.calendar], SAME_DAY),
        **dict.fromkeys([market.securities, debt.outstanding], ONWARD),
    },
    settings=["floater_pairs"],
    sound_despite=[returns.security_returns, *_MEASURED],  # an index has the caveats of its own members
)
def index_days(batch: Batch) -> Columns:
    """Each month's members, held at the amounts of the month end before, with their payments kept as cash."""
    members = batch.read("returns/index_days_members", other_issuers=batch.settings.other_issuers())
    if members.empty:
        return {}
    grid = _Grid(batch.read("returns/index_days_securities", days_before=_MONTH_DAYS))
    months = (_month(grid, own.formed_date.iloc[0], own) for _, own in members.groupby("formed_date"))
    rows = batch.own(pd.concat(months, ignore_index=True))
    return rows[rows.date.isin(grid.days)]


@table_asset(
    returns.return_indexes,
    dict.fromkeys([returns.index_days, returns.security_returns], SAME_DAY),
    all_days_at_once=True,
    sound_despite=[returns.index_days, returns.security_returns],
)
def return_indexes(batch: Batch) -> Columns:
    """The daily returns, chained. An index that covers too little has no level, and later starts again."""
    rows = batch.read("returns/return_indexes_days", names=list(_NAMES), least_coverage_pct=_LEAST_COVERAGE_PCT)
    rows.loc[~rows.is_covered, ["return_pct", "yield_pct", "modified_duration", "caveat"]] = None
    is_base = rows.is_covered & rows.return_pct.isna()
    is_restart = is_base & (is_base.groupby(rows.index_name).cumsum() > 1)
    rows = rows.assign(
        level=np.where(rows.is_covered, chained_levels(rows.return_pct.to_numpy(float)), np.nan),
        base_date=rows.date.where(is_base).ffill().where(rows.is_covered),
        caveat=rows.caveat.astype("string"),
    )
    rows.loc[is_restart, "caveat"] = (rows.caveat[is_restart] + CAVEATS_APART).fillna("") + _RESTARTED
    too_few = (
        f"under {_LEAST_COVERAGE_PCT}% of its securities have an amount, and a price on every day since the "
        "month end before; load prices, and auctions or a debt statement"
    )
    for is_missing, reason in (
        (rows.coverage_pct.isna(), "no security is known to belong in it at the month end before"),
        (rows.coverage_pct.notna() & ~rows.is_covered, too_few),
        (is_base, "no return_pct: the level starts on this day"),
        (rows.is_covered & rows.yield_pct.isna(), "no yield_pct: a member's is unknown, or all are redeemed"),
    ):
        batch.gap(rows.date[is_missing], rows.index_name[is_missing], reason)
    return rows[[*computed_names(returns.return_indexes), "caveat"]]
