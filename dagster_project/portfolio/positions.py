"""Prices each holding, and measures it in the way of its kind."""

import datetime as dt
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

import pricing
from dagster_project.queries import run
from pricing.flows import later_flows
from pricing.relative_value import KEY_RATE_YEARS, term_rate_pct

KEY_COLUMNS = [f"dv01_{'6m' if years < 1 else f'{years}y'}_usd" for years in KEY_RATE_YEARS]
REAL_KEY_COLUMNS = [f"real_{name}" for name in KEY_COLUMNS]
_HORIZON_DAYS, _RESET_YEARS = 91, 7 / 365
UNTIL_ISSUE = pd.Timedelta(days=21)  # the longest that a security trades before it is issued
_FROM_CURVE = "it has no price, and is valued on the Treasury curve, which can be 2% off for long STRIPS"
FROM_FILE = "the warehouse has no price for it, so the file's is used"


class Market(NamedTuple):
    day: dt.date
    nominal: pricing.Curves
    real: pricing.Curves
    riskfree: pricing.Curves


def curve_on(connection: DuckDBPyConnection, day: dt.date, *names: str) -> pricing.Curves:
    """The first of these curves that the day has, or else one without dates."""
    query = "select date, years, zero_rate_pct, forward_rate_pct from curve_nodes where curve = ? and date = ?"
    for name in names:
        nodes = connection.execute(query, [name, day]).fetchnumpy()
        if len(nodes["date"]):
            break
    return pricing.Curves.from_nodes(*nodes.values())


def market_on(connection: DuckDBPyConnection, day: dt.date) -> Market:
    names = (("treasury_spline", "treasury_par"), ("treasury_real",), ("riskfree",))
    return Market(day, *(curve_on(connection, day, *own) for own in names))


def flows_of(rows: pd.DataFrame) -> pricing.CashFlows:
    terms = {"dated_date": rows.dated_date, "first_coupon_date": rows.first_coupon_date}
    is_bill = (rows.security_type == "bill").to_numpy(bool)
    return pricing.cash_flows(
        rows.coupon_pct, rows.maturity_date, rows.settlement_date, is_bill=is_bill, **terms
    )


def risk_curve(market: Market, *, is_real: bool) -> pricing.Curves:
    """A spread fits the curve to each price, so where the day has none, a flat one does nearly as well."""
    curve = market.real if is_real else market.nominal
    return curve if len(curve.dates) else pricing.Curves.from_nodes(market.day, [0, 0.25, 30], 0.0, 0.0)


def priced(
    connection: DuckDBPyConnection,
    rows: pd.DataFrame,
    known: pd.DataFrame,
    market: Market,
    *,
    is_files_day: bool,
) -> pd.DataFrame:
    """Adds terms, `clean_price` and `full_price`, or a `reason`. A file's prices count on its own day."""
    own = rows[["coupon_pct", "maturity_date"]]
    quotes = run(connection, "holdings/market_day", date=market.day).df().set_index("cusip")
    rows = rows.drop(columns=own.columns).join(known.join(quotes), on="cusip")
    is_strip = rows.is_strip.astype(bool)
    rows = rows.assign(
        security_type=rows.security_type.mask(is_strip, "strip"),
        coupon_pct=rows.coupon_pct.mask(is_strip, 0.0),
        maturity_date=rows.maturity_date.mask(is_strip, own.maturity_date),
        label=rows.label.mask(is_strip, "STRIPS " + own.maturity_date.dt.strftime("%b %Y")),
        settlement_date=rows.settlement_date.fillna(
            pd.Timestamp(pricing.BOND_MARKET.add_days(market.day, 1)[0])
        ),
        index_ratio=rows.index_ratio.where(rows.security_type == "tips", 1.0),
    ).astype(dict.fromkeys(["caveat", "price_source", "reason"], object))
    flows = flows_of(rows)
    accrued = rows.frn_accrued_interest.where(rows.security_type == "frn", flows.accrued_interest)
    is_nominal = rows.security_type.isin(["bill", "note", "bond", "strip"])
    # A price in a file may be that of a $1,000 bond, or of a dollar.
    fair = pricing.fair_price(flows, market.nominal, market.day)
    is_likely = rows.file_price.between(3, 250) & ~((rows.file_price / fair - 1).abs() > 0.2)
    for source, price, caveat in (
        ("file", rows.file_price.where(is_likely & is_files_day), FROM_FILE),
        ("curve", fair, _FROM_CURVE),
    ):
        is_filled = is_nominal & rows.clean_price.isna() & np.isfinite(price)
        rows["clean_price"] = rows.clean_price.mask(is_filled, price)
        rows.loc[is_filled, ["price_source", "caveat"]] = source, caveat
    rows = rows.assign(accrued_interest=accrued, full_price=(rows.clean_price + accrued) * rows.index_ratio)
    for is_unvalued, reason in (
        (rows.quantity.isna(), "it has no face amount"),
        ((own.maturity_date - rows.maturity_date).dt.days.abs() > 5, "its CUSIP and its maturity disagree"),
        (rows.issue_date > rows.settlement_date + UNTIL_ISSUE, f"it had not been issued by {market.day}"),
        (rows.maturity_date <= rows.settlement_date, "it has matured by settlement"),
        (rows.is_callable.fillna(False).astype(bool), "it is callable"),
        (rows.clean_price.isna(), f"it has no price on {market.day}"),
        (rows.full_price.isna(), "its index ratio, coupon or accrued interest is unknown; see tsydb show"),
    ):
        rows.loc[is_unvalued & rows.reason.isna(), "reason"] = reason
    return rows


def _floaters(rows: pd.DataFrame, repo_pct: Any) -> dict[str, Any]:
    """An FRN's index resets weekly, so only its spread is fixed until maturity."""
    rate = (rows.index_pct / 100 + rows.discount_margin_bp / 1e4).clip(lower=1e-9)
    quarters = (rows.maturity_date - rows.settlement_date).dt.days / 90
    earned_pct = rows.index_pct + rows.discount_margin_bp / 100
    return {
        "modified_duration": _RESET_YEARS,
        "spread_duration": (1 - (1 + rate / 4) ** -quarters) / rate,
        "carry_usd": (rows.market_value_usd * (earned_pct - repo_pct) / 100 * _HORIZON_DAYS / 360).where(
            90 * quarters > _HORIZON_DAYS
        ),
        "roll_down_usd": 0.0,
        **dict.fromkeys(KEY_COLUMNS, 0.0) | {KEY_COLUMNS[0]: rows.market_value_usd * _RESET_YEARS / 1e4},
    }


def _fixed(rows: pd.DataFrame, market: Market, repo_pct: Any, *, is_real: bool) -> dict[str, Any]:
    flows, prefix = flows_of(rows), "real_" * is_real
    rate = pricing.yield_from_price(flows, rows.clean_price)
    duration = pricing.risk_from_yield(flows, rate).modified_duration
    keys = pricing.market_key_rate_durations(
        flows, risk_curve(market, is_real=is_real), market.day, rows.clean_price
    )
    a_bp = rows.market_value_usd.to_numpy() / 1e4
    found = {f"{prefix}{name}": a_bp * own for name, own in zip(KEY_COLUMNS, keys.T, strict=True)}
    if is_real:  # its carry depends on inflation that is not yet known
        return found | {"real_yield_pct": rate, "real_duration": duration}
    # At an unchanged yield, so that the pull to par counts: it is all that a bill or a STRIPS earns.
    forward = rows.clean_price - pricing.carry(flows, rows.clean_price, repo_pct).carry
    carry = pricing.price_from_yield(later_flows(flows, _HORIZON_DAYS), rate) - forward
    return found | {
        "yield_pct": rate,
        "modified_duration": duration,
        "carry_usd": carry * rows.par_usd / 100,
        "roll_down_usd": pricing.roll_down(flows, market.nominal, market.day) * a_bp * duration,
    }


def measured(rows: pd.DataFrame, market: Market) -> pd.DataFrame:
    """Nominal risk, real risk and spread risk each have columns of their own."""
    rows, parts = rows.assign(market_value_usd=rows.par_usd * rows.full_price / 100), []
    for kind, own in rows.groupby(rows.security_type.where(rows.security_type.isin(["frn", "tips"]), "")):
        repo = term_rate_pct(market.riskfree, market.day, own.settlement_date)
        found = _floaters(own, repo) if kind == "frn" else _fixed(own, market, repo, is_real=kind == "tips")
        parts.append(pd.DataFrame(found, own.index))
    names = ["yield_pct", "modified_duration", "real_yield_pct", "real_duration", "spread_duration"]
    names += ["carry_usd", "roll_down_usd", *KEY_COLUMNS, *REAL_KEY_COLUMNS]
    rows = rows.join(pd.concat(parts or [pd.DataFrame()]).reindex(columns=names).astype(float))
    durations = {"": rows.modified_duration, "real_": rows.real_duration, "spread_": rows.spread_duration}
    return rows.assign(
        **{f"{prefix}dv01_usd": rows.market_value_usd * own / 1e4 for prefix, own in durations.items()}
    )
