"""Futures baskets from the auctions, and the basis where a user has loaded futures prices."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.doubts import caveats_where
from dagster_project.engine.recipe import ONWARD, SAME_DAY
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.inputs.bond_terms import PRICED, cash_flows
from dagster_project.store.working.writing import Columns
from models import futures, market, raw
from models.curves import NODES
from models.vocabulary import computed_names
from pricing.futures import basket_members
from pricing.relative_value import term_rate_pct

_CONTRACT = ["contract", "delivery_month"]
_QUOTE = ["date", *_CONTRACT]
# Over three weeks, a 32nd in the price is already 50 bp of implied repo.
_FEWEST_DAYS = 21
# How far the smallest net basis may lie from zero: in the security's yield, plus a doubt in the financing rate.
_ODD_YIELD_BP, _RATE_DOUBT_PCT, _UNKNOWN_RATE_PCT = 20, 1, 4
_MOST_SPREAD_BP = 100
_A_GIFT = "delivery would earn over 1% more than financing costs, so the cash and futures prices do not match"
_NEED_THE_CLOSE = (
    *("implied_repo_pct", "first_day_implied_repo_pct", "best_implied_repo_pct"),
    *("implied_repo_spread_bp", "first_day_spread_bp", "best_spread_bp", "delivery_date", "is_cheapest"),
)

futures_prices = sql_asset(futures.futures_prices, {raw.futures_prices: SAME_DAY, market.calendar: SAME_DAY})


@table_asset(
    futures.futures_baskets,
    dict.fromkeys([market.auctions, market.securities], SAME_DAY),
    all_days_at_once=True,
)
def futures_baskets(batch: Batch) -> Columns:
    """Every contract into which each note and bond that has been sold can be delivered, now or later."""
    sales = batch.read("futures/futures_baskets_sales")
    row, contract, month = basket_members(sales.maturity_date, sales.term_months)
    rows = sales.iloc[row].assign(
        contract=contract,
        delivery_month=month,
        conversion_factor=pricing.conversion_factor(
            contract, month, sales.coupon_pct.to_numpy()[row], sales.maturity_date.to_numpy()[row]
        ),
        **pricing.delivery_dates(contract, month)._asdict(),
    )
    rows = rows[rows.issue_date <= rows.last_delivery_date].drop_duplicates([*_CONTRACT, "cusip"])
    # The later contract is the main one: TN comes after TY, and US after TWE.
    rows = rows.assign(
        eligible_from=rows.auction_date,
        is_main_contract=~rows.duplicated(["delivery_month", "cusip"], keep="last"),
    )
    unknown = rows[rows.conversion_factor.isna()]
    reason = "no conversion_factor: its coupon is unknown; load full auction results"
    batch.gap(unknown.eligible_from, unknown.cusip, reason)
    return rows[computed_names(futures.futures_baskets)]


def _gap(batch: Batch, rows: pd.DataFrame, reason: str) -> None:
    quotes = rows[_QUOTE].drop_duplicates()
    months = np.datetime_as_string(quotes.delivery_month.to_numpy("datetime64[M]"))
    batch.gap(
        quotes.date, [f"{code} {month}" for code, month in zip(quotes.contract, months, strict=True)], reason
    )


def _are_whole(batch: Batch, members: pd.DataFrame, quote: Any) -> Any:
    """Whether all of each row's basket is known and priced."""
    is_whole = members.clean_price.notna().groupby(quote).transform("all").to_numpy()
    unsold = batch.read("futures/futures_basis_unsold", other_issuers=batch.settings.other_issuers())
    row, contract, month = basket_members(unsold.maturity_date, 0)
    doubts = pd.DataFrame({"contract": contract, "delivery_month": month.astype("datetime64[ms]")})
    doubts = doubts.assign(since=unsold.first_seen_date.to_numpy()[row])
    since = members[_CONTRACT].merge(doubts.groupby(_CONTRACT, as_index=False).min(), how="left").since
    return is_whole & ~(since <= members.date).to_numpy()


def _delivered(
    rows: pd.DataFrame, flows: pricing.CashFlows, riskfree: pricing.Curves, day: str
) -> pd.DataFrame:
    """The measures of delivery on the day in that column."""
    days = (rows[day] - rows.settlement_date).dt.days.to_numpy()
    rate = term_rate_pct(riskfree, rows.date, rows.settlement_date, days=np.maximum(days, 1))
    basis = pricing.futures_basis(
        flows, rows.clean_price, rows.futures_price, rows.conversion_factor, rows[day], repo_rate_pct=rate
    )
    implied = np.where(days >= _FEWEST_DAYS, basis.implied_repo_pct, np.nan)
    return pd.DataFrame(basis._asdict()).assign(
        days=days,
        net_basis=np.where(days > 0, basis.net_basis, basis.gross_basis),
        # Without a curve, both days are taken to have one rate.
        merit_pct=basis.implied_repo_pct - np.nan_to_num(rate),
        implied_repo_pct=implied,
        term_rate_pct=rate,
        implied_repo_spread_bp=100 * (implied - rate),
    )


def _better_day(rows: pd.DataFrame, first: pd.DataFrame, last: pd.DataFrame) -> pd.DataFrame:
    """Each security's better delivery day, and the merit by which its basket is ranked."""
    early_gain = (last.net_basis - first.net_basis).where(last.term_rate_pct.notna())
    # A tick rules a rate over a few days, so there the gain is spread over the days until the last.
    gain_pct = 100 * early_gain / rows.dirty_price * 360 / last.days
    early_merit = first.merit_pct.where(first.days >= _FEWEST_DAYS, last.merit_pct + gain_pct)
    merit = early_merit.clip(lower=last.merit_pct).where(last.merit_pct.notna())
    best = first.where(early_merit > last.merit_pct, last)
    day = rows.settlement_date + pd.to_timedelta(best.days.clip(lower=0), unit="D")
    return pd.DataFrame(
        {
            "early_gain": early_gain.clip(lower=0).fillna(0),
            "merit_pct": merit,
            "delivery_date": day.where(merit.notna()),
            "best_implied_repo_pct": best.implied_repo_pct.where(merit.notna()),
            "best_spread_bp": best.implied_repo_spread_bp,
        }
    )


def _are_odd(rows: pd.DataFrame, flows: pricing.CashFlows) -> Any:
    """A futures price is far from its basket if delivery is a gift, or if nothing is near worth delivering."""
    is_known = rows.term_rate_pct.notna()
    financed = pricing.futures_basis(
        flows,
        rows.clean_price,
        rows.futures_price,
        rows.conversion_factor,
        rows.last_delivery_date,
        repo_rate_pct=rows.term_rate_pct.fillna(rows.yield_pct),
    )
    allowed = _ODD_YIELD_BP * pricing.risk_from_yield(flows, rows.yield_pct).dv01
    allowed += np.where(is_known, _RATE_DOUBT_PCT, _UNKNOWN_RATE_PCT) * rows.days / 360
    least = ((financed.net_basis - rows.early_gain) / allowed).groupby(rows.quote).transform("min")
    return ((least < -1) | ((least > 1) & rows.is_whole)).to_numpy()


@table_asset(
    futures.futures_basis,
    {**PRICED, futures.futures_prices: SAME_DAY, futures.futures_baskets: ONWARD, NODES["riskfree"]: SAME_DAY},
    settings=["floater_pairs"],
)
def futures_basis(batch: Batch) -> Columns:
    """Each deliverable security against the futures price. A price far from its basket is set aside."""
    quotes = batch.rows(futures.futures_prices)
    if quotes.empty:
        return {}
    members = batch.read("futures/futures_basis_members")
    quote = members.groupby(_QUOTE, sort=False).ngroup()
    rows = members.assign(quote=quote, is_whole=_are_whole(batch, members, quote))
    rows = rows[rows.clean_price.notna()].reset_index(drop=True)
    unmatched = quotes.merge(rows[_QUOTE].drop_duplicates(), how="left", indicator=True).query(
        "_merge != 'both'"
    )
    has_prices = unmatched.date.isin(members.date)
    batch.gap(unmatched.date[~has_prices].unique(), None, "no basket is priced; load auctions and prices")
    _gap(batch, unmatched[has_prices], "it has expired, or nothing in its basket is priced")

    flows, riskfree = cash_flows(rows), batch.curves("riskfree")
    last, first = (
        _delivered(rows, flows, riskfree, day) for day in ("last_delivery_date", "first_delivery_date")
    )
    rows = rows.join(last.drop(columns="merit_pct")).join(_better_day(rows, first, last))
    rank = rows.merit_pct.groupby(rows.quote).rank(method="first", ascending=False)
    rows = rows.assign(
        first_day_implied_repo_pct=first.implied_repo_pct,
        first_day_spread_bp=first.implied_repo_spread_bp,
        is_cheapest=(rank == 1).astype("boolean").where(rows.is_whole & rank.notna()),
    )
    # The market may move by more between the morning and the close than a basis is worth.
    is_early = rows.is_provisional.groupby(rows.quote).transform("any")
    rows = rows.assign(**{name: rows[name].mask(is_early) for name in _NEED_THE_CLOSE})
    is_odd, is_close = _are_odd(rows, flows), last.days < _FEWEST_DAYS
    _gap(batch, rows[is_odd], "set aside, an odd price: it is far from what the securities in its basket cost")
    for is_missing, reason in (
        (is_early, "no implied repo or is_cheapest: its basket has late-morning prices, and it has the close"),
        (is_close, "no implied repo: so close to the last delivery day, a tick would rule it"),
        ((first.days < _FEWEST_DAYS) & ~is_close, "no first_day_implied_repo_pct: that day is close or past"),
        (~rows.is_whole, "no is_cheapest: some of its basket has no sound price, or no auction on file"),
        (rank.isna(), "no delivery_date or is_cheapest: so close to delivery, they need a riskfree curve"),
    ):
        _gap(batch, rows[is_missing & ~is_odd], reason)
    without_rate = rows.date[rows.term_rate_pct.isna()].unique()
    batch.gap(without_rate, "net_basis", "there is no riskfree curve; load swap quotes")
    is_a_gift = rows.best_spread_bp.groupby(rows.quote).transform("max") > _MOST_SPREAD_BP
    return rows[computed_names(futures.futures_basis)].assign(caveat=caveats_where({_A_GIFT: is_a_gift}))[
        ~is_odd
    ]
