"""The spline and Svensson's curve find a curve that was planted in bond prices."""

import numpy as np
import pandas as pd
import QuantLib as ql
from pytest import approx

from models import bonds, curves, market
from models.curves import NODES
from tests.support.proofs import proves
from tests.support.tables import assert_rows

DAY, SETTLES = "2024-06-25", "2024-06-26"
TODAY, SETTLEMENT = ql.Date(25, 6, 2024), ql.Date(26, 6, 2024)
PLANTED = {
    "beta0_pct": 4.2,
    "beta1_pct": 1.3,
    "beta2_pct": -2.1,
    "beta3_pct": 1.7,
    "tau1_years": 1.6,
    "tau2_years": 13.0,
}
MATURITIES = [ql.Date(15, 11, 2024) + ql.Period(6 * half, ql.Months) for half in range(60)]


def svensson(years, parameters=PLANTED):
    """The Federal Reserve's formula for the zero rate (Gurkaynak, Sack and Wright, equation 22)."""
    beta0, beta1, beta2, beta3, tau1, tau2 = (parameters[name] for name in PLANTED)
    near, far = np.exp(-years / tau1), np.exp(-years / tau2)
    slope = (1 - near) * tau1 / years
    return beta0 + beta1 * slope + beta2 * (slope - near) + beta3 * ((1 - far) * tau2 / years - far)


class Bond:
    def __init__(self, maturity, coupon_pct=3.5):
        self.maturity, self.coupon_pct = maturity, coupon_pct
        schedule = ql.MakeSchedule(ql.Date(15, 1, 2023), maturity, ql.Period("6M"), backwards=True)
        self.basis = ql.ActualActual(ql.ActualActual.ISMA)
        self.bond = ql.FixedRateBond(0, 100, schedule, [coupon_pct / 100], self.basis, ql.Unadjusted)
        paid = ql.UnitedStates(ql.UnitedStates.FederalReserve).adjust
        flows = [flow for flow in self.bond.cashflows() if flow.date() > SETTLEMENT]
        self.years = np.array([(paid(flow.date()) - TODAY) / 365 for flow in flows])
        self.amounts = np.array([flow.amount() for flow in flows])

    def price(self, parameters=PLANTED, spread_bp=0):
        def discount(years):
            return np.exp(-svensson(years, parameters) / 100 * years)

        values = self.amounts * discount(self.years) * np.exp(-spread_bp / 1e4 * self.years)
        return values.sum() / discount(1 / 365) - self.bond.accruedAmount(SETTLEMENT)

    def yield_bp(self, price):
        quote = ql.BondPrice(price, ql.BondPrice.Clean)
        return 1e4 * self.bond.bondYield(quote, self.basis, ql.Compounded, ql.Semiannual, SETTLEMENT, 1e-12)


def give_bonds(tables, name, issues, spreads_bp=0, term_years=20):
    spreads = np.broadcast_to(spreads_bp, len(issues))
    rows = pd.DataFrame(
        {
            "cusip": f"{name}{place}",
            "coupon_pct": bond.coupon_pct,
            "maturity_date": bond.maturity.ISO(),
            "issue_date": min(bond.maturity - ql.Period(term_years, ql.Years), ql.Date(15, 5, 2024)).ISO(),
            "clean_price": bond.price(spread_bp=spread),
            "remaining_years": (bond.maturity - TODAY) / 365,
        }
        for place, (bond, spread) in enumerate(zip(issues, spreads, strict=True))
    )
    tables.give(market.securities, rows.drop(columns=["clean_price", "remaining_years"]), security_type="bond")
    tables.give(market.prices, rows[["cusip", "clean_price"]], date=DAY, settlement_date=SETTLES)
    tables.give(bonds.bond_analytics, rows[["cusip", "remaining_years"]], date=DAY)
    return rows


SEASONED = [Bond(maturity, 1.5 + place % 4) for place, maturity in enumerate(MATURITIES)]


def give_market(tables):
    """Bonds on the planted curve, and dear ones that no fit may use."""
    give_bonds(tables, "OLD", SEASONED)
    give_bonds(tables, "SHORT", [Bond(ql.Date(15, 9, 2024))], -40)
    give_bonds(tables, "NEW", [Bond(ql.Date(15, 5, 2026)), Bond(ql.Date(15, 4, 2026))], -40)
    ranks = {"run_rank": [0, 1, 2], "cusip": ["NEW0", "NEW1", "OLD0"]}
    tables.give(market.on_the_run, ranks, date=DAY, tenor_years=2)


@proves(curves.svensson_parameters, f"{' '.join(PLANTED)} shortest_years longest_years")
def test_svenssons_parameters_are_the_planted_ones(tables):
    give_market(tables)
    # The lives end on 2024-11-15 and 2054-05-15.
    lives = {"shortest_years": 143 / 365, "longest_years": 10916 / 365, "source": "off_the_run_prices"}
    assert_rows(tables.compute(curves.svensson_parameters), PLANTED | lives, atol=1e-6)


@proves(curves.svensson_parameters, "rmse_bp")
def test_svenssons_error_is_that_of_quantlibs_yields(tables):
    prices = give_bonds(tables, "OLD", SEASONED, np.tile([3, -1, -2], 20)).clean_price
    fit = tables.compute(curves.svensson_parameters).iloc[0]
    errors = [
        bond.yield_bp(price) - bond.yield_bp(bond.price(fit))
        for bond, price in zip(SEASONED, prices, strict=True)
    ]
    # The fit takes a price error over duration for a yield error, which leaves out convexity.
    assert fit.rmse_bp == approx(np.sqrt(np.mean(np.square(errors))), rel=2e-3)
    assert fit.source == "all_prices"


def test_both_fitted_curves_are_the_planted_one(tables):
    give_market(tables)
    rows = tables.build(curves.discount_curves).query("tenor_years >= 0.5")
    rows = rows.assign(miss_bp=100 * abs(rows.zero_rate_pct - svensson(rows.tenor_years)))
    miss_bp = rows.pivot(index="tenor_years", columns="curve", values="miss_bp")
    assert len(miss_bp.dropna()) == 33
    assert miss_bp.treasury_svensson.max() < 0.01
    # A natural spline's forward rate is level at both ends and the planted one is not, so the ends miss most.
    assert miss_bp.treasury_spline.max() < 1
    assert miss_bp.treasury_spline.loc[2:25].max() < 0.1


def test_only_old_thirty_year_bonds_count_a_fiftieth_in_the_spline(tables):
    sector = [bond for bond in SEASONED if 10 < bond.years[-1] < 20]
    give_bonds(tables, "OLD", SEASONED)
    give_bonds(tables, "DEAR", sector, -2, term_years=30)
    tables.compute(NODES["treasury_spline"])
    rows = tables.compute(curves.discount_curves).query("13 <= tenor_years <= 17")
    # Each dear bond has a twin at full weight, so the curve moves by a fifty-first of their 2 bp.
    pull_bp = 100 * (rows.zero_rate_pct - svensson(rows.tenor_years))
    assert pull_bp.mean() == approx(-2 / 51, abs=0.02)


def test_seven_bonds_make_no_curve(tables):
    give_bonds(tables, "OLD", SEASONED[:7])
    for table, name in ((NODES["treasury_spline"], "spline"), (curves.svensson_parameters, "svensson")):
        assert tables.compute(table).empty
        assert_rows(tables.gaps(table), {"date": DAY, "subject": f"treasury_{name}"})
