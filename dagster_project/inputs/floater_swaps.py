"""Chooses, day by day, the swaps and the basis with which a floater is swapped to fixed."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.engine.batch import Batch
from dagster_project.engine.recipe import ONWARD, SAME_DAY, DaysAffected
from dagster_project.inputs.frn_terms import frn_index
from dagster_project.inputs.swap_quotes import CARRY_DAYS, interpolated, sound_swaps
from models import frns, market
from models.curves import NODES

SWAP_INPUTS = {
    **dict.fromkeys([frns.bill_basis, NODES["riskfree"], NODES["treasury_par"]], SAME_DAY),
    market.swap_rates: DaysAffected(CARRY_DAYS),  # back to the last bill auction
    market.frn_index_fixings: ONWARD._replace(before=14),
}
NO_SWAPS = "it cannot be swapped to fixed; load swap quotes, and bill auctions or basis quotes, for this day"
# LIBOR basis swaps pay the secondary market's bill rate, which the paper finds this far from the auction's.
_AUCTION_GAP_BP = 0.226


def _par_yields(libor: pd.DataFrame) -> Any:
    """LIBOR quotes as the coupons of semiannual par bonds. Under a year, a quote is simple, actual/360."""
    years = libor.tenor_years.to_numpy()
    early = np.maximum(years - 0.5, 0)  # when such a bond pays its short first coupon
    first, last = (
        1 / (1 + interpolated(libor, libor.date, term) / 100 * term * 365 / 360) for term in (early, years)
    )
    return np.where(years < 1, 100 * (1 - last) / (early * first + (years - early) * last), libor.rate_pct)


class Swaps:
    """Rows given to it have date, settlement_date and maturity_date."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self.treasury = batch.curves("treasury_par")
        self._realised = batch.rows(frns.bill_basis).set_index("date")

    @cached_property
    def curves(self) -> dict[str, pricing.Curves]:
        libor = sound_swaps(self._batch, "libor_3m", CARRY_DAYS)
        return {
            "sofr": self._batch.curves("riskfree"),
            "libor_3m": pricing.bootstrap_par_curves(libor.date, libor.tenor_years, _par_yields(libor)),
        }

    def leg(self, rows: pd.DataFrame, curves: pricing.Curves) -> pricing.QuarterlyLeg:
        return pricing.quarterly_leg(curves, rows.date, rows.settlement_date, rows.maturity_date)

    def _spot_basis(self, rows: pd.DataFrame, index: str) -> Any:
        """The three-month rate less the FRN index, both on the day of the last bill auction."""
        if index == "sofr":
            return self._realised.spot_basis_bp.reindex(rows.date).to_numpy()
        held, index_pct = frn_index(self._batch).latest(rows.date)
        return 4e4 * 360 / 365 * (1 / self.curves[index].discount_factor(held, 0.25) - 1) - 100 * index_pct

    def _quoted(self, rows: pd.DataFrame, index: str, basis_index: str) -> Any:
        quotes = sound_swaps(self._batch, basis_index)
        if quotes.empty:
            return np.nan
        leg = self.leg(rows, self.curves[index])
        shorter, longer = (
            100 * interpolated(quotes, rows.date, (leg.later_payments + more) / 4) for more in (0, 1)
        )
        spot = self._spot_basis(rows, index)
        spot = np.where(np.isnan(spot), 100 * interpolated(quotes, rows.date, np.zeros(len(rows))), spot)
        return pricing.stub_basis(leg, shorter_bp=shorter, longer_bp=longer, spot_bp=spot)

    def realised_basis(self, rows: pd.DataFrame) -> pd.DataFrame:
        known = self._realised.reindex(rows.date)
        mean, leg = known.realised_basis_bp, self.leg(rows, self.curves["sofr"])
        basis = pricing.stub_basis(leg, shorter_bp=mean, longer_bp=mean, spot_bp=known.spot_basis_bp)
        return rows.assign(swap_index="sofr", basis_source="realised", basis_bp=basis)

    def best_basis(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Adds swap_index, basis_source and basis_bp: SOFR quotes, else LIBOR quotes, else realised."""
        best = self.realised_basis(rows)
        for index, basis_index, gap in (
            ("libor_3m", "bill_libor_basis", _AUCTION_GAP_BP),
            ("sofr", "bill_sofr_basis", 0),
        ):
            quoted = rows.assign(
                swap_index=index, basis_source="quoted", basis_bp=self._quoted(rows, index, basis_index) + gap
            )
            best = pd.concat([quoted[quoted.basis_bp.notna()], best[quoted.basis_bp.isna()]]).sort_index()
        return best

    def par_rate_pct(self, rows: pd.DataFrame) -> "pd.Series[float]":
        rates = pd.Series(np.nan, rows.index)
        for index, own in rows.groupby("swap_index"):
            rates[own.index] = self.leg(own, self.curves[str(index)]).par_rate_pct
        return rates

    def to_fixed(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Adds swapped_coupon_pct to rows that have spread_bp and a basis."""
        coupons = pd.Series(np.nan, rows.index)
        for index, own in rows.groupby("swap_index"):
            dates = own.date, own.settlement_date, own.maturity_date
            coupons[own.index] = pricing.swapped_coupon(
                self.curves[str(index)], *dates, spread_bp=own.spread_bp, basis_bp=own.basis_bp
            )
        return rows.assign(swapped_coupon_pct=coupons)

    def against(self, rows: pd.DataFrame, coupon_pct: Any, price: Any) -> pd.DataFrame:
        """Adds the premium of swapped rows over a benchmark of that coupon and clean price."""
        given = rows.assign(benchmark_coupon_pct=coupon_pct, benchmark_price=price)
        premia = pd.DataFrame(np.nan, rows.index, list(pricing.StabilityPremium._fields))
        for index, own in given.groupby("swap_index"):
            terms = {
                name: own[name]
                for name in ("swapped_coupon_pct", "clean_price", "benchmark_coupon_pct", "benchmark_price")
            }
            found = pricing.stability_premium(
                self.curves[str(index)], own.date, own.settlement_date, own.maturity_date, **terms
            )
            premia.loc[own.index] = np.column_stack(found)
        return rows.join(premia)
