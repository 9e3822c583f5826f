"""Discount curves, and the credit curve."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.doubts import caveats_where
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.engine.table_assets import sql_asset, table_asset
from dagster_project.inputs.bond_terms import FIT_INPUTS, cash_flows, priced_on
from dagster_project.inputs.swap_quotes import CARRY_DAYS, interpolated, sound_swaps
from dagster_project.inputs.tips_terms import FULL_WEIGHT_YEARS, SOUND_TIPS, real_curves, sound_tips
from dagster_project.store.working.writing import Columns
from models import curves, market
from models.curves import NODES, PAPERS_FED_FUNDS_SPREAD_BP
from pricing.fitting import seasoned_bond_weights

TENOR_GRID = np.array([1 / 12, 0.25, 0.5, 0.75, 1, 1.5, *range(2, 31)])
# The FRN measure was checked on these. The 1.5, 2 and 4 month yields would only add wiggles to the forwards.
_PAR_TENORS = ["1M", "3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "20Y", "30Y"]

# From ten years on, the two fits weigh old bonds differently by design.
_COMPARED_YEARS, _MOST_APART_BP = (2, 3, 5, 7), 10

_NO_ONE_CURVE = f"the fitted Treasury curves are over {_MOST_APART_BP} bp apart, so neither is sure"
_NO_FIT = "under eight notes and bonds are priced, or no curve fits them"


def _nodes(batch: Batch, name: str, fitted: pricing.Curves, days: pd.DataFrame, failure: str) -> pd.DataFrame:
    """Rows for a curve's nodes. `days` has the date, source and any caveat of each curve that was tried."""
    batch.gap(days.date[~days.date.isin(fitted.dates)], name, failure)
    return pd.DataFrame(fitted.nodes()).merge(
        days.filter(["date", "source", "caveat"]).drop_duplicates(), on="date"
    )


def _move_since(quotes: pd.DataFrame, day: pd.DataFrame) -> Any:
    """For a day's carried SOFR quotes: how far fed funds swaps have moved since, or NaN if that is unknown."""
    then, now = (
        quotes[quotes.date == day[column].iloc[0]].set_index("tenor_years").rate_pct
        for column in ("quote_date", "date")
    )
    move = (now - then).dropna().sort_index()
    return np.interp(day.tenor_years, move.index, move) if len(move) >= 3 else np.nan


fed_funds_basis = sql_asset(curves.fed_funds_basis, {market.swap_rates: DaysAffected(9)})


def _spread_over_sofr_pct(batch: Batch, quotes: pd.DataFrame) -> Any:
    """For fed funds rates: the user's spread, else the one last seen at each tenor, else the paper's."""
    if (fixed_bp := batch.settings.fed_funds_spread_bp) is not None:
        return fixed_bp / 100
    basis = batch.read("curves/riskfree_nodes_basis", days_before=CARRY_DAYS)
    seen = interpolated(basis, quotes.quote_date, quotes.tenor_years)
    return np.nan_to_num(seen, nan=PAPERS_FED_FUNDS_SPREAD_BP / 100)


@table_asset(
    NODES["riskfree"],
    {
        market.swap_rates: DaysAffected(CARRY_DAYS),
        market.prices: SAME_DAY,
        market.calendar: SAME_DAY,
        curves.fed_funds_basis: ONWARD,
    },
    settings=["fed_funds_spread_bp"],
    sound_despite=[market.prices],
)
def riskfree_nodes(batch: Batch) -> Columns:
    """SOFR swaps bootstrapped on their real dates; after five business days without, a proxy."""
    quotes = batch.without_gaps(batch.read("curves/riskfree_nodes_quotes").assign(subject="riskfree"))
    quotes["caveat"] = None
    is_libor = quotes.source == "libor_3m"
    if is_libor.any():
        libor = quotes[is_libor]
        basis = interpolated(
            sound_swaps(batch, "fed_funds_libor_basis", CARRY_DAYS), libor.quote_date, libor.tenor_years
        )
        quotes.loc[is_libor, "rate_pct"] = pricing.overnight_rate_from_libor(
            libor.tenor_years, libor.rate_pct, basis
        )
    if (is_proxy := quotes.source != "sofr").any():
        quotes.loc[is_proxy, "rate_pct"] -= _spread_over_sofr_pct(batch, quotes[is_proxy])
    carried, fed_funds = quotes[quotes.quote_date < quotes.date], sound_swaps(batch, "fed_funds", CARRY_DAYS)
    for date, day in carried.groupby("date"):
        move = _move_since(fed_funds, day)
        quotes.loc[day.index, "rate_pct"] += np.nan_to_num(move)
        quotes.loc[day.index, "source"] += "_carried"
        how = (
            "unchanged, so the market's move since is missing"
            if np.isnan(move).all()
            else "moved with fed funds swaps"
        )
        quotes.loc[day.index, "caveat"] = f"the swap quotes are those of {day.quote_date.iloc[0]:%Y-%m-%d}"
        batch.gap(
            date, "riskfree", f"the quotes of {day.quote_date.iloc[0]:%Y-%m-%d} were carried forward, {how}"
        )
    fitted = pricing.bootstrap_swap_curves(quotes.date, quotes.tenor_years, quotes.rate_pct)
    return _nodes(batch, "riskfree", fitted, quotes, "no curve reprices the day's swap quotes")


@table_asset(NODES["treasury_par"], {market.par_yields: SAME_DAY})
def treasury_par_nodes(batch: Batch) -> Columns:
    """Zero rates bootstrapped from the published par yields."""
    quotes = batch.rows(market.par_yields).assign(source="par_yields")
    used = quotes[quotes.tenor.isin(_PAR_TENORS)]
    used = used[used.groupby("date").tenor.transform("size") >= 3]
    fitted = pricing.bootstrap_par_curves(used.date, used.tenor_years, used.par_yield_pct)
    return _nodes(
        batch, "treasury_par", fitted, quotes, "there are under three par yields, or no curve returns them"
    )


def _disagreements(spline: pricing.Curves, svensson: pricing.Curves, dates: Any) -> Any:
    """Two fits to the same bonds part only when those bonds lie on no one curve."""
    apart = [
        spline.zero_rate_pct(dates, years) - svensson.zero_rate_pct(dates, years) for years in _COMPARED_YEARS
    ]
    return caveats_where({_NO_ONE_CURVE: (100 * np.abs(apart) > _MOST_APART_BP).any(axis=0)})


@table_asset(NODES["treasury_spline"], {**FIT_INPUTS, NODES["treasury_svensson"]: SAME_DAY})
def treasury_spline_nodes(batch: Batch) -> Columns:
    """A smoothing spline through notes and bonds with over three months left, less each tenor's two newest."""
    bonds = batch.read("bonds/coupon_bonds", fitted_only=True)
    weight = seasoned_bond_weights(bonds.remaining_years, bonds.term_years)
    fitted = pricing.fit_spline_curves(cash_flows(bonds), bonds.date, bonds.clean_price, weight=weight)
    days = batch.read("curves/fitted_days")
    days["caveat"] = _disagreements(fitted, batch.curves("treasury_svensson"), days.date)
    return _nodes(batch, "treasury_spline", fitted, days, _NO_FIT)


@table_asset(curves.svensson_parameters, FIT_INPUTS)
def svensson_parameters(batch: Batch) -> Columns:
    """Svensson's curve through the same bonds as the spline, each day on its own."""
    bonds, days = batch.read("bonds/coupon_bonds", fitted_only=True), batch.read("curves/fitted_days")
    fits = pd.DataFrame(pricing.fit_svensson(cash_flows(bonds), bonds.date, bonds.clean_price)._asdict())
    batch.gap(days.date[~days.date.isin(fits.date)], "treasury_svensson", _NO_FIT)
    return fits.merge(days, on="date")


@table_asset(NODES["treasury_svensson"], {curves.svensson_parameters: SAME_DAY})
def treasury_svensson_nodes(batch: Batch) -> Columns:
    """The Svensson curve in the form that all curves share."""
    fits = batch.rows(curves.svensson_parameters)
    fitted = pricing.SvenssonFits(**{name: fits[name] for name in pricing.SvenssonFits._fields}).curves()  # type: ignore[arg-type]
    return _nodes(batch, "treasury_svensson", fitted, fits, _NO_FIT)


@table_asset(NODES["treasury_real"], SOUND_TIPS)
def treasury_real_nodes(batch: Batch) -> Columns:
    """Svensson's curve through the real prices of TIPS with over a year and a half left."""
    priced = sound_tips(batch.during(batch.span)).assign(source="tips_prices")  # tips_analytics has its gaps
    priced = priced[priced.coupon_pct > 0].sort_values(["date", "cusip"])
    fitted = real_curves(priced, priced.clean_price)
    return _nodes(batch, "treasury_real", fitted, priced, "under eight TIPS are priced, or no curve fits them")


def _on_grid(batch: Batch, name: str) -> pd.DataFrame:
    fitted = batch.curves(name)
    tenors = TENOR_GRID[TENOR_GRID >= FULL_WEIGHT_YEARS] if name == "treasury_real" else TENOR_GRID
    date, years = np.repeat(fitted.dates, len(tenors)), np.tile(tenors, len(fitted.dates))
    grid = pd.DataFrame({"date": date, "curve": name, "tenor_years": years})
    for measure in ("discount_factor", "zero_rate_pct", "forward_rate_pct", "par_yield_pct"):
        grid[measure] = getattr(fitted, measure)(date, years)
    grid = grid.dropna()
    reach = grid.groupby("date").tenor_years.agg(["min", "max", "size"])
    short = reach[reach["size"] < len(tenors)]
    limits = zip(short["min"], short["max"], strict=True)
    batch.gap(
        short.index,
        f"{name} tenors",
        [f"its inputs reach only from {low:.2g} to {high:g} years" for low, high in limits],
    )
    about = batch.rows(NODES[name], NODES[name].c.years == 0).set_index("date")[["source", "caveat"]]
    if name == "treasury_svensson":  # the spline has all its caveats, and knows whether the two disagree
        spline = batch.rows(NODES["treasury_spline"], NODES["treasury_spline"].c.years == 0).set_index("date")
        about["caveat"] = spline.caveat.reindex(about.index).fillna(about.caveat)
    return grid.merge(about.reset_index(), on="date")


@table_asset(curves.discount_curves, dict.fromkeys(NODES.values(), SAME_DAY), sound_despite=NODES.values())
def discount_curves(batch: Batch) -> Columns:
    """Every curve on one grid of tenors, each with its own caveat."""
    return pd.concat([_on_grid(batch, name) for name in NODES])


@table_asset(
    curves.credit_curves,
    {market.cds_spreads: SAME_DAY, NODES["riskfree"]: SAME_DAY, NODES["treasury_par"]: SAME_DAY},
    settings=["recovery_pct"],
)
def credit_curves(batch: Batch) -> Columns:
    """Piecewise constant hazard rates that reprice the CDS quotes."""
    quotes = batch.rows(market.cds_spreads, market.cds_spreads.c.set_aside_reason.is_(None))
    parts = []
    for name in ("riskfree", "treasury_par"):
        discount = batch.curves(name)
        has_curve = quotes.date.isin(discount.dates)
        own, quotes = quotes[has_curve], quotes[~has_curve]
        credit, is_floored = pricing.bootstrap_credit_curves(
            own.date, own.tenor_years, own.spread_bp, discount, recovery_pct=batch.settings.recovery_pct
        )
        batch.gap(own.date[~own.date.isin(credit.dates)], None, "no hazard rates reprice the day's CDS quotes")
        floored = own[is_floored]
        batch.gap(
            floored.date,
            floored.tenor,
            "the inverted CDS curve implies a negative hazard rate, floored at zero",
        )
        grid = pd.DataFrame({"date": credit.dates}).merge(
            pd.DataFrame({"tenor_years": TENOR_GRID}), how="cross"
        )
        grid = pd.concat([grid, own[["date", "tenor_years"]]]).drop_duplicates()
        for measure in ("hazard_rate_pct", "survival_probability", "spread_bp"):
            grid[measure] = getattr(credit, measure)(grid.date, grid.tenor_years)
        parts.append(
            grid.dropna().assign(
                is_floored=lambda rows: (rows.hazard_rate_pct == 0) & (rows.spread_bp > 0), discount_curve=name
            )
        )
    batch.gap(
        quotes.date, None, "there is no curve to discount on; load swap quotes or par yields for this day"
    )
    return pd.concat(parts)


swap_rate_statistics = sql_asset(curves.swap_rate_statistics, {curves.discount_curves: SAME_DAY})


@table_asset(
    curves.curve_residuals,
    {**FIT_INPUTS, NODES["treasury_spline"]: SAME_DAY, NODES["treasury_svensson"]: SAME_DAY},
)
def curve_residuals(batch: Batch) -> Columns:
    """The rich/cheap screen: each note's and bond's yield against the curves fitted to its peers."""
    spline = batch.curves("treasury_spline")
    bonds = batch.read("bonds/coupon_bonds", fitted_only=False)
    bonds = priced_on(batch, bonds, spline, "treasury_spline", "load more prices for this day")
    flows = cash_flows(bonds)
    price, svensson_price = (
        pricing.fair_price(flows, curve, bonds.date) for curve in (spline, batch.curves("treasury_svensson"))
    )
    fitted = pricing.yield_from_price(flows, price)
    return bonds[["date", "cusip", "is_in_fit"]].assign(
        fitted_price=price,
        fitted_yield_pct=fitted,
        residual_bp=100 * (bonds.yield_pct - fitted),
        svensson_residual_bp=100 * (bonds.yield_pct - pricing.yield_from_price(flows, svensson_price)),
    )


swap_spreads = sql_asset(curves.swap_spreads, {market.swap_rates: SAME_DAY, market.par_yields: SAME_DAY})
