"""The current version of each observation."""

import dagster as dg
import numpy as np
import sqlalchemy as sa

import pricing
from dagster_project.assets.batch import Batch
from dagster_project.assets.declaring import table_asset
from dagster_project.assets.screening import LONGEST_LOOKBACK_DAYS, screened
from dagster_project.store.changes import ONWARD, SAME_DAY, SAME_YEAR, Reach
from dagster_project.store.writing import Columns
from models import market, raw

# A correction may be stamped this much earlier than the report that it corrects.
_CLOCK_SLACK_DAYS = 7


@table_asset(market.calendar, {}, whole=True)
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


@table_asset(market.quoted_terms, {raw.prices: SAME_YEAR})
def quoted_terms(batch: Batch) -> Columns:
    """The terms in each year's price files, so that a new day does not read all prices again."""
    return batch.query("market/quoted_terms")


@table_asset(
    market.securities,
    dict.fromkeys([raw.auctions, market.quoted_terms, raw.stripped_amounts], SAME_DAY),
    whole=True,
)
def securities(batch: Batch) -> Columns:
    """Each security's terms, from its auctions and else from price files."""
    rows = batch.read("market/securities")
    unknown = rows[rows.security_type.isna()]
    reason = "no file says whether it is a note, bond, FRN, TIPS or STRIPS; load full auction results"
    batch.gap(unknown.first_seen_date, unknown.cusip, reason)
    uncouponed = rows[rows.security_type.isin(["note", "bond", "tips"]) & rows.coupon_pct.isna()]
    batch.gap(uncouponed.first_seen_date, uncouponed.cusip, "no auction result or price file gives its coupon")
    return rows


@table_asset(market.prices, {raw.prices: SAME_DAY, market.calendar: SAME_DAY})
def prices(batch: Batch) -> Columns:
    """A user's price, else FedInvest's closing price, else its provisional one."""
    return batch.query("market/prices")


@table_asset(market.par_yields, {raw.par_yields: SAME_DAY})
def par_yields(batch: Batch) -> Columns:
    """Treasury's constant-maturity yields."""
    return batch.query("market/par_yields")


def _current_versions(versions: sa.Table, table: sa.Table) -> dg.AssetsDefinition:
    def current(batch: Batch) -> Columns:
        """The best version of each observation: a revision, else the latest file's."""
        known = sa.text(f"{versions.fullname}_as_of('infinity')")
        return batch.select(sa.select(sa.text("*")).select_from(known), sa.column("date"))

    return table_asset(table, {versions: SAME_DAY})(current)


current_versions = [_current_versions(versions, table) for versions, table in market.CURRENT.items()]


@table_asset(market.par_reports, {raw.swap_trades: ONWARD._replace(before=_CLOCK_SLACK_DAYS)})
def par_reports(batch: Batch) -> Columns:
    """The few of DTCC's reports that bear on par rates, each amendment with the report that it names."""
    return batch.query("market/par_reports", slack_days=_CLOCK_SLACK_DAYS)


@table_asset(market.traded_swap_rates, {market.par_reports: SAME_DAY}, whole=True)
def traded_swap_rates(batch: Batch) -> Columns:
    """The median of each day's par trades, after corrections and cancellations."""
    return batch.query("market/traded_swap_rates")


@table_asset(
    market.swap_rates,
    dict.fromkeys([raw.swap_rates, market.traded_swap_rates], Reach(LONGEST_LOOKBACK_DAYS)),
    settings=["stale_quote_days"],
)
def swap_rates(batch: Batch) -> Columns:
    """Swap quotes, with holiday rows, bad prints and stale runs marked."""
    quotes = batch.read("market/swap_rates", days_before=LONGEST_LOOKBACK_DAYS)
    return screened(batch, quotes, 100 * quotes.rate_pct, quotes.rate_index)


@table_asset(market.cds_spreads, {raw.cds_spreads: Reach(LONGEST_LOOKBACK_DAYS)}, settings=["stale_quote_days"])
def cds_spreads(batch: Batch) -> Columns:
    """CDS quotes, with holiday rows, bad prints and stale runs marked."""
    quotes = batch.read("market/cds_spreads", days_before=LONGEST_LOOKBACK_DAYS)
    return screened(batch, quotes, quotes.spread_bp, "cds")
