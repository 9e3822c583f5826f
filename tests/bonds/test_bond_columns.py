"""Yield, risk and relative value from a few rows, against QuantLib and hand calculations."""

import QuantLib as ql

from models import bonds, market
from tests.support.proofs import proves
from tests.support.tables import assert_rows

DAY, SETTLES = "2024-08-28", "2024-08-29"


def give_note(tables):
    terms = {"cusip": "NOTE", "security_type": "note", "coupon_pct": 4.25, "maturity_date": "2031-06-30"}
    tables.give(market.securities, terms, dated_date="2024-06-30", issue_date="2024-07-01")
    tables.give(market.prices, {"date": DAY, "cusip": "NOTE", "clean_price": 102.5, "settlement_date": SETTLES})


@proves(
    bonds.bond_analytics,
    "remaining_years accrued_interest dirty_price yield_pct modified_duration convexity dv01",
)
def test_a_notes_yield_and_risk_are_quantlibs(tables):
    give_note(tables)
    schedule = ql.MakeSchedule(ql.Date(30, 6, 2024), ql.Date(30, 6, 2031), ql.Period("6M"), endOfMonth=True)
    basis, settles = ql.ActualActual(ql.ActualActual.ISMA, schedule), ql.Date(29, 8, 2024)
    note = ql.FixedRateBond(0, 100, schedule, [0.0425], basis)
    price = ql.BondPrice(102.5, ql.BondPrice.Clean)
    rate = note.bondYield(price, basis, ql.Compounded, ql.Semiannual, settles, 1e-12)
    street = ql.InterestRate(rate, basis, ql.Compounded, ql.Semiannual)
    duration = ql.BondFunctions.duration(note, street, ql.Duration.Modified, settles)
    accrued = 4.25 / 2 * 60 / 184
    expected = {
        "remaining_years": 2497 / 365,
        "accrued_interest": accrued,
        "dirty_price": 102.5 + accrued,
        "yield_pct": 100 * rate,
        "modified_duration": duration,
        "convexity": ql.BondFunctions.convexity(note, street, settles),
        "dv01": duration * (102.5 + accrued) / 1e4,
        "discount_rate_pct": None,
    }
    assert_rows(tables.compute(bonds.bond_analytics), expected, atol=1e-7)


@proves(bonds.bond_analytics, "discount_rate_pct")
def test_a_bill_has_its_discount_rate_and_is_near_maturity_in_its_last_week(tables):
    bills = {"cusip": ["A", "B", "C"], "maturity_date": ["2024-09-03", "2024-09-05", "2024-11-28"]}
    tables.give(market.securities, bills, security_type="bill", coupon_pct=0.0)
    prices = [100 - rate * days / 360 for rate, days in ((5.2, 5), (5.19, 7), (4.98, 91))]
    tables.give(
        market.prices, {"cusip": bills["cusip"], "clean_price": prices}, date=DAY, settlement_date=SETTLES
    )
    expected = {"discount_rate_pct": [5.2, 5.19, 4.98], "is_near_maturity": [True, False, False]}
    assert_rows(tables.compute(bonds.bond_analytics), expected)
