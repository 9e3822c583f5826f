"""The calendar, and the current version of each price, yield and rate."""

import numpy as np

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import SAME_DAY
from dagster_project.engine.table_assets import current_versions_asset, sql_asset, table_asset
from dagster_project.store.working.writing import Columns
from models import market, raw


@table_asset(market.calendar, {}, all_days_at_once=True)
def calendar(batch: Batch) -> Columns:
    """The bond market's, SOFR's and the Federal Reserve's business days."""
    days = np.arange("1970-01-01", "2100-01-01", dtype="datetime64[D]")
    is_open = pricing.BOND_MARKET.is_open(days)
    return {
        "date": days,
        "is_market_day": is_open,
        "is_sofr_day": pricing.SOFR.is_open(days),
        "is_payment_day": pricing.FEDERAL_RESERVE.is_open(days),
        "next_market_day": pricing.BOND_MARKET.add_days(days, 1),
        "market_day_number": np.cumsum(is_open),
    }


prices = sql_asset(market.prices, {raw.prices: SAME_DAY, market.calendar: SAME_DAY})
par_yields = sql_asset(market.par_yields, {raw.par_yields: SAME_DAY})
current_versions = [
    current_versions_asset(table)
    for table in (market.repo_rates, market.series, market.special_repo, market.securities_lending)
]
