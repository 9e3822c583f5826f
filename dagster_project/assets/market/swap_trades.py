"""From DTCC's reports of a day's trades to one curve at that day's close."""

import numpy as np
import pandas as pd

from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY
from dagster_project.engine.table_assets import table_asset
from dagster_project.store.working.writing import Columns
from models import market, raw

# A correction may be stamped this much earlier than the report that it corrects.
_CLOCK_SLACK_DAYS = 7
_CLOSE_FROM_HOUR, _CLOSE_UNTIL_HOUR = 15, 16  # FedInvest's close is that of 3:30 pm
_FEWEST_TRADES, _ENOUGH_TRADES = 3, 10
# Shorter swaps are tied to the next policy meetings, and move in proportion to their length.
_MOVES_IN_FULL_YEARS = 2
_POLISHES = 10


@table_asset(market.par_reports, {raw.swap_trades: ONWARD._replace(before=_CLOCK_SLACK_DAYS)})
def par_reports(batch: Batch) -> Columns:
    """The few of DTCC's reports that bear on par rates, each amendment with the report that it names."""
    return batch.query("market/par_reports", slack_days=_CLOCK_SLACK_DAYS)


@table_asset(market.par_trades, {market.par_reports: SAME_DAY}, all_days_at_once=True)
def par_trades(batch: Batch) -> Columns:
    """The par trades that stand after corrections and cancellations."""
    return batch.query("market/par_trades")


def _at_the_close(trades: pd.DataFrame) -> pd.DataFrame:
    """Tukey's median polish parts rates into a level for each tenor and the day's one path, by half hours."""
    share, is_long = (
        np.minimum(trades.tenor_years / _MOVES_IN_FULL_YEARS, 1),
        trades.tenor_years >= _MOVES_IN_FULL_YEARS,
    )
    tenor = trades.groupby(["date", "tenor"]).ngroup()
    half_hour = trades.groupby([trades.date, trades.executed_hours // 0.5], dropna=False).ngroup()
    path = pd.Series(0.0, trades.index)
    for _ in range(_POLISHES):
        level = (trades.rate_pct - share * path).groupby(tenor).transform("median")
        path = (trades.rate_pct - level).where(is_long).groupby(half_hour).transform("median").fillna(0)
    # After an early close, the last trades stand for it.
    hours = trades.executed_hours.where(is_long & (trades.executed_hours < _CLOSE_UNTIL_HOUR))
    is_last = hours.groupby(trades.date).rank(method="min", ascending=False) <= _ENOUGH_TRADES
    is_late = hours >= _CLOSE_FROM_HOUR
    has_close = is_late.groupby(trades.date).transform("sum") >= _ENOUGH_TRADES
    close = path.where(is_late | is_last).groupby(trades.date).transform("median").fillna(0)
    return trades.assign(rate_pct=trades.rate_pct + share * (close - path), has_close=has_close)


@table_asset(market.traded_swap_rates, {market.par_trades: SAME_DAY})
def traded_swap_rates(batch: Batch) -> Columns:
    """The median of each tenor's par trades, each moved to the close by what the market did since."""
    trades = batch.rows(market.par_trades)
    tenors = _at_the_close(trades).groupby(["date", "tenor"])
    rates = pd.DataFrame(
        {
            "rate_pct": tenors.rate_pct.median().round(10),
            "trade_count": tenors.size(),
            "dispersion_bp": (100 * (tenors.rate_pct.quantile(0.75) - tenors.rate_pct.quantile(0.25))).round(8),
            "is_thin": (tenors.size() < _ENOUGH_TRADES) | ~tenors.has_close.all(),
        }
    )
    return rates[rates.trade_count >= _FEWEST_TRADES].reset_index()
