"""A portfolio on one day: its totals, its scenarios and its return."""

import datetime as dt
import re
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

import pricing
from dagster_project.errors import TsydbError, UsageError
from dagster_project.feeds.reading.dates import certain_date
from dagster_project.portfolio.payments import payments_by_month
from dagster_project.portfolio.positions import (
    KEY_COLUMNS,
    REAL_KEY_COLUMNS,
    Market,
    curve_on,
    flows_of,
    risk_curve,
)
from dagster_project.queries import run
from pricing.relative_value import KEY_RATE_YEARS

Shift = float | Mapping[Any, float]

_SHOWN = """name cusip label security_type par_usd clean_price price_source market_value_usd yield_pct
modified_duration dv01_usd carry_usd roll_down_usd residual_bp richness_bp real_yield_pct real_duration
real_dv01_usd discount_margin_bp excess_spread_bp spread_duration spread_dv01_usd""".split()  # noqa: SIM905
_TWIST = dict(zip(KEY_RATE_YEARS, (-25, -25, 0, 25, 25, 25), strict=True))
_SCENARIOS: dict[str, Shift] = {
    **{f"parallel {shift:+} bp": shift for shift in (-100, -25, 25, 100)},
    "2s10s steeper by 50 bp": _TWIST,
    "2s10s flatter by 50 bp": {years: -shift for years, shift in _TWIST.items()},
}
_MOVE_YEARS = np.array([0.25, 0.5, 1, 1.5, *range(2, 31)])
# Where longs and shorts nearly cancel, a ratio to their net value means nothing.
_LEAST_NET_SHARE = 0.2


def _by_key(shift_bp: Shift) -> list[float]:
    if not isinstance(shift_bp, Mapping):
        return [float(shift_bp)] * len(KEY_RATE_YEARS)
    shifts = dict.fromkeys(KEY_RATE_YEARS, 0.0)
    for key, shift in shift_bp.items():
        match = re.fullmatch(r"(\d*\.?\d+) ?([my]?)", str(key).strip().lower())
        years = float(match[1]) / (12 if match[2] == "m" else 1) if match else None
        if years not in shifts:
            raise UsageError(f"{key!r} is no key; the keys are 6m, 2y, 5y, 10y, 20y and 30y, or those years")
        shifts[years] = float(shift)
    return list(shifts.values())


def _mean(values: "pd.Series[float]", weights: "pd.Series[float]") -> float | None:
    weights = weights[values.notna() & weights.notna()]
    is_telling = abs(weights.sum()) > _LEAST_NET_SHARE * weights.abs().sum()
    return float((values * weights).sum() / weights.sum()) if is_telling else None


@dataclass(frozen=True, repr=False)
class Portfolio:
    """Made by `Database.portfolio`. Totals are of what could be valued, and `unmatched` has the rest."""

    date: dt.date
    unmatched: pd.DataFrame
    _rows: pd.DataFrame
    _market: Market
    _open: Callable[[], AbstractContextManager[DuckDBPyConnection]]
    _notes: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        counts = f"{len(self._rows)} positions, {len(self.unmatched)} unmatched, {len(self.caveats)} caveats"
        return f"<tsydb.Portfolio on {self.date}: ${self.market_value_usd:,.0f}, {counts}>"

    def _total(self, column: str) -> float | None:
        return float(self._rows[column].sum()) if self._rows[column].notna().any() else None

    @cached_property
    def positions(self) -> pd.DataFrame:
        return self._rows[[*_SHOWN, *KEY_COLUMNS, *REAL_KEY_COLUMNS, "caveat"]].reset_index(drop=True)

    @property
    def market_value_usd(self) -> float:
        """With accrued interest, and TIPS with their inflation."""
        return float(self._rows.market_value_usd.sum())

    @property
    def yield_pct(self) -> float | None:
        """Of the bills, notes, bonds and STRIPS, weighted by market value."""
        return _mean(self._rows.yield_pct, self._rows.market_value_usd)

    @property
    def modified_duration(self) -> float | None:
        """Of all but the TIPS."""
        return _mean(self._rows.modified_duration, self._rows.market_value_usd)

    @property
    def dv01_usd(self) -> float:
        """What is lost if nominal yields rise by a basis point."""
        return self._total("dv01_usd") or 0.0

    @cached_property
    def totals(self) -> dict[str, float | None]:
        """Every measure of the whole. Richness and residuals are weighted by DV01."""
        rows = self._rows
        return {
            **{
                name: getattr(self, name)
                for name in ("market_value_usd", "yield_pct", "modified_duration", "dv01_usd")
            },
            **{
                name: self._total(name)
                for name in ("carry_usd", "roll_down_usd", "real_dv01_usd", "spread_dv01_usd")
            },
            **{name: _mean(rows[name], rows.dv01_usd) for name in ("residual_bp", "richness_bp")},
            **{
                name: _mean(rows[name], rows.market_value_usd)
                for name in ("real_yield_pct", "real_duration", "discount_margin_bp", "spread_duration")
            },
        }

    @cached_property
    def caveats(self) -> list[str]:
        """All that the totals leave out or must be read with, and how much of the gross value it concerns."""
        rows, lines = self._rows, list(self._notes)
        shares = 100 * rows.market_value_usd.abs() / rows.market_value_usd.abs().sum()
        if len(self.unmatched):
            known, unknown = self.unmatched.share_pct.dropna(), self.unmatched.share_pct.isna().sum()
            size = [f"{known.abs().sum():.1f}% of the whole"] if len(known) else []
            size += [f"{unknown} of unknown value"] if unknown else []
            lines.append(f"The totals leave out {len(self.unmatched)} of the holdings: {', and '.join(size)}.")
        doubts = rows.caveat.dropna().astype(str).map(lambda text: text.split("; ")).explode()
        for doubt, own in shares[doubts.index].groupby(doubts.to_numpy()):
            lines.append(f"For {own.sum():.1f}% of the value, {doubt}.")
        is_nominal = ~rows.security_type.isin(["tips", "frn"])
        for measure, is_left_out, why in (
            (
                "Carry",
                rows.carry_usd.isna(),
                "it needs swap quotes, and skips TIPS and what matures in 91 days",
            ),
            (
                "Roll-down",
                rows.roll_down_usd.isna(),
                "it skips TIPS and what the Treasury curve does not reach",
            ),
            ("The residual", is_nominal & rows.residual_bp.isna(), "it is for priced notes and bonds"),
            ("Richness", is_nominal & rows.richness_bp.isna(), "it needs swap quotes, and skips STRIPS"),
        ):
            if is_left_out.any():
                lines.append(f"{measure} leaves out {shares[is_left_out].sum():.1f}% of the value: {why}.")
        if self.modified_duration is None and rows.modified_duration.notna().any():
            lines.append(
                "Longs and shorts nearly cancel, so the whole has no yield or duration. Go by its DV01."
            )
        return lines

    @cached_property
    def key_rates(self) -> pd.DataFrame:
        """What is lost for a basis point at each key of the nominal curve, and of the real one."""
        risks = {
            f"{prefix}dv01_usd": [self._rows[prefix + name].sum() for name in KEY_COLUMNS]
            for prefix in ("", "real_")
        }
        return pd.DataFrame({"key_years": KEY_RATE_YEARS, **risks})

    @cached_property
    def payments(self) -> pd.DataFrame:
        """By month. `projected_usd` is the part that depends on inflation or on the FRN index."""
        return payments_by_month(self._rows)

    def _change(self, shifts: Any, keys: Any, *, is_real: bool) -> float:
        if not np.isfinite(shifts).all():
            raise UsageError("a shift must be a number of basis points")
        rows = self._rows[(self._rows.security_type == "tips") == is_real]
        fixed, floating = rows[rows.security_type != "frn"], rows[rows.security_type == "frn"]
        curve = risk_curve(self._market, is_real=is_real)
        price = pricing.shifted_price(flows_of(fixed), curve, self.date, fixed.clean_price, shifts, keys)
        changes = (price - fixed.clean_price) * fixed.index_ratio * fixed.par_usd / 100
        return float(changes.sum(skipna=False) - floating.dv01_usd.sum() * shifts[0])

    def scenario(self, shift_bp: Shift, *, real: bool = False) -> float:
        """The change in dollars if zero rates move at once: by one shift, or by a dictionary of them by key.

        It moves the nominal curve and leaves TIPS alone, or with `real` the real curve and only TIPS.
        """
        return self._change(_by_key(shift_bp), KEY_RATE_YEARS, is_real=real)

    def replay(self, start: dt.date | str, end: dt.date | str, *, real: bool = False) -> float:
        """The change in dollars if the curve moved at once as it did between two past dates."""
        if real and not (self._rows.security_type == "tips").any():
            return 0.0
        name, rates = "treasury_real" if real else "treasury_spline", []
        with self._open() as connection:
            for day in map(certain_date, (str(start), str(end))):
                rates.append(curve_on(connection, day, name).zero_rate_pct(day, _MOVE_YEARS))
                if np.isnan(rates[-1]).all():
                    raise TsydbError(f"there is no {name} curve on {day}; give a day that has prices")
        shifts = 100 * (rates[1] - rates[0])
        return self._change(shifts[np.isfinite(shifts)], _MOVE_YEARS[np.isfinite(shifts)], is_real=real)

    @cached_property
    def scenarios(self) -> pd.DataFrame:
        rows = [
            (name, self.scenario(shift), self.scenario(shift, real=True)) for name, shift in _SCENARIOS.items()
        ]
        return pd.DataFrame(rows, columns=["scenario", "change_usd", "real_change_usd"])

    def returns_since(self, start: dt.date | str) -> pd.DataFrame:
        """What each position has earned since that close, with payments reinvested. The total comes last."""
        rows, first = self._rows, certain_date(str(start))
        if first > self.date:
            raise UsageError(f"{first} is after the portfolio's date, {self.date}")
        with self._open() as connection:
            cusips = rows.cusip.dropna().unique().tolist()
            earned = run(connection, "holdings/returns_since", cusips=cusips, start=first, date=self.date).df()
        rows = rows[["name", "cusip", "par_usd", "market_value_usd"]].join(
            earned.set_index("cusip"), on="cusip"
        )
        opening = (rows.par_usd * rows.start_price / 100).where(rows.return_pct.notna())
        rows = rows.assign(start_value_usd=opening, gain_usd=opening * rows.return_pct / 100)
        rows["caveat"] = rows.doubt.mask(rows.cusip.isna(), "it has no prices")
        left_out = 100 * rows.market_value_usd[opening.isna()].abs().sum() / rows.market_value_usd.abs().sum()
        doubts = [f"it leaves out {left_out:.1f}% of today's value"] * bool(opening.isna().any())
        total = {
            "name": "total",
            "start_value_usd": opening.sum(min_count=1),
            "gain_usd": rows.gain_usd.sum(min_count=1),
            "return_pct": _mean(rows.return_pct, opening),
            "caveat": "; ".join([*doubts, *rows.caveat[opening.notna()].dropna().unique()]) or None,
        }
        return pd.DataFrame([*rows.to_dict("records"), total])[["name", "cusip", *list(total)[1:]]]
