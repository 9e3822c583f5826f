"""Key rates from a few rows, against QuantLib's bumped curves."""

from models import bonds, portfolios, tips
from tests.bonds.by_hand import Bond, give_curve
from tests.portfolios.by_quantlib import key_rate_durations
from tests.support.proofs import proves
from tests.support.tables import assert_rows

DAY, SETTLES = "2024-08-28", "2024-08-29"
NOMINAL, REAL = (3.8, 0.02), (1.5, 0.01)
BOND = Bond("BOND", 4.625, "2024-05-15", "2054-05-15", "bond")
LINKER = Bond("TIPS", 1.75, "2024-01-15", "2034-01-15", "tips")


@proves(portfolios.key_rates)
def test_a_bond_moves_with_the_nominal_curve_and_a_tips_with_the_real_one(tables):
    expected = []
    for bond, price, name, curve, ratio in (
        (BOND, 108.25, "treasury_spline", NOMINAL, 1.0),
        (LINKER, 99.5, "treasury_real", REAL, 1.02),
    ):
        bond.give(tables)
        bond.give_price(tables, DAY, SETTLES, price)
        give_curve(tables, name, DAY, curve)
        durations = key_rate_durations(bond, price, curve, DAY, SETTLES)
        expected.append(
            {"cusip": bond.cusip, "curve": name, "full_price": (price + bond.accrued(SETTLES)) * ratio}
            | {f"duration_{key}": own for key, own in zip(portfolios.KEYS, durations, strict=True)}
        )
    tables.give(tips.tips_analytics, {"date": DAY, "cusip": "TIPS", "index_ratio": 1.02})
    # QuantLib's keys are dates, so its first is half a day early.
    assert_rows(tables.build(portfolios.key_rates), expected, atol=5e-5)


def test_a_day_without_a_curve_has_a_reason_and_no_row(tables):
    BOND.give(tables)
    BOND.give_price(tables, DAY, SETTLES, 108.25)
    tables.compute(bonds.bond_analytics)
    assert tables.compute(portfolios.key_rates).empty
    assert "no treasury_spline curve" in tables.gaps(portfolios.key_rates).reason[0]
