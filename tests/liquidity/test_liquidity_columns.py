"""Dispersion, bills, STRIPS and exchanges from a few rows, by hand and against Bennett, Garbade and Kambhu."""

from datetime import date

from scipy.optimize import brentq

from models import bonds, curves, liquidity, market
from tests.support.proofs import proves
from tests.support.tables import as_frame, assert_rows

PAPERS_DAY = {"date": "1999-07-22", "settlement_date": "1999-07-23"}


def give_priced(tables, rows, **day):
    """Each column goes to the table that has it."""
    rows = as_frame(rows)
    rows = rows.assign(coupon_pct=rows.get("coupon_pct", 0.0))
    tables.give(market.securities, rows.drop(columns="clean_price"))
    tables.give(market.prices, rows[["cusip", "clean_price"]], **day)


def strip(cusip, maturity_date, clean_price, strip_type="interest", parent_cusip=None):
    terms = {"security_type": "strip", "strip_type": strip_type, "parent_cusip": parent_cusip, "coupon_pct": 0}
    return {"cusip": cusip, "maturity_date": maturity_date, "clean_price": clean_price, **terms}


def bill(maturity_date, yield_pct, year_days):
    days = (date.fromisoformat(maturity_date) - date(1999, 7, 23)).days
    price = 100 / (1 + yield_pct / 100 * days / year_days)
    return {
        "cusip": maturity_date,
        "security_type": "bill",
        "maturity_date": maturity_date,
        "clean_price": price,
    }


def semiannual(yield_pct, half_years):
    return 100 / (1 + yield_pct / 200) ** half_years


@proves(liquidity.liquidity, "median_abs_error_bp noise_bp security_count")
def test_dispersion_is_of_the_fitted_bonds_and_noise_caps_an_odd_one(tables):
    rows = as_frame("""
        cusip, remaining_years, residual_bp, is_in_fit
        A, 0.9, 2.5, True
        B, 1.1, -0.5, True
        C, 3, 1.2, True
        D, 5, -0.8, True
        E, 7, 0.3, True
        F, 9.9, -40, True
        G, 10.1, -3, True
        NEWEST, 5, -9, False""").assign(date="2024-04-02")
    tables.give(curves.curve_residuals, rows.drop(columns="remaining_years"))
    tables.give(bonds.bond_analytics, rows[["date", "cusip", "remaining_years"]])
    noise = ((0.5**2 + 1.2**2 + 0.8**2 + 0.3**2 + (6 * 0.8) ** 2) / 5) ** 0.5
    expected = {"median_abs_error_bp": 1.2, "noise_bp": noise, "security_count": 7, "bill_note_spread_bp": None}
    assert_rows(tables.compute(liquidity.liquidity), expected)


@proves(liquidity.liquidity, "bill_note_spread_bp")
def test_short_notes_are_compared_with_bills_at_simple_interest_to_the_day_of_payment(tables):
    # The note of Saturday 31 August is paid on 3 September, 124 days after settlement, and two before its bill.
    rows = """
        cusip, security_type, coupon_pct, maturity_date, clean_price
        JUL, note, 3, 2024-07-31, 99.40
        JUL_BILL, bill, 0, 2024-08-01, 98.68
        AUG, note, 3.25, 2024-08-31, 99.26
        AUG_BILL, bill, 0, 2024-09-05, 98.19
        OCT, note, 0.625, 2024-10-15, 97.85
        OCT_BILL, bill, 0, 2024-10-17, 97.61
        LONE, note, 2, 2024-06-30, 99.40
        LONE_BILL, bill, 0, 2024-07-05, 99.07
        MAY, note, 2.5, 2024-05-15, 99.89
        MAY_BILL, bill, 0, 2024-05-16, 99.795
        NOV, note, 0.75, 2024-11-15, 97.55
        NOV_BILL, bill, 0, 2024-11-14, 97.23"""
    give_priced(tables, rows, date="2024-05-01", settlement_date="2024-05-02")
    tables.give(
        curves.curve_residuals, {"date": "2024-05-01", "cusip": "OCT", "residual_bp": 1, "is_in_fit": True}
    )

    def simple_bp(paid, price, days):
        return 1e4 * (paid / price - 1) * 365 / days

    spreads = [
        simple_bp(101.5, 99.40 + 1.5 * 92 / 182, 90) - simple_bp(100, 98.68, 91),
        simple_bp(101.625, 99.26 + 1.625 * 63 / 184, 124) - simple_bp(100, 98.19, 126),
        simple_bp(100.3125, 97.85 + 0.3125 * 17 / 183, 166) - simple_bp(100, 97.61, 168),
    ]
    assert_rows(tables.build(liquidity.liquidity), {"bill_note_spread_bp": sorted(spreads)[1]})


@proves(liquidity.bill_yield_gaps)
def test_the_quarter_end_bill_of_table_6_is_six_and_a_half_basis_points_low(tables):
    # The last is not the paper's, and makes the spacing uneven. The year to come has a 29 February.
    yields = {"09-16": 4.46, "09-23": 4.48, "09-30": 4.43, "10-07": 4.51, "10-28": 4.63}
    bills = [bill(f"1999-{day}", rate, 366) | {"coupon_pct": 0} for day, rate in yields.items()]
    give_priced(tables, [*bills, strip("STRIP", "1999-10-01", 99.1)], **PAPERS_DAY)
    expected = {
        "yield_pct": [4.48, 4.43, 4.51],
        "neighbour_yield_pct": [(4.46 + 4.43) / 2, (4.48 + 4.51) / 2, 4.43 + (4.63 - 4.43) * 7 / 28],
        "gap_bp": [3.5, -6.5, 3],
        "is_month_end": [False, True, False],
        "is_quarter_end": [False, True, False],
    }
    assert_rows(tables.build(liquidity.bill_yield_gaps), expected)


@proves(liquidity.strips)
def test_the_principal_strips_of_table_3_yield_eleven_basis_points_less(tables):
    # Settlement is 23 days before the end of a half year of 181. The second principal is not the paper's.
    yields = [5.80, 5.69, 5.83, 5.99]
    prices = [semiannual(rate, left + 23 / 181) for rate, left in zip(yields, [9, 9, 9, 14], strict=True)]
    rows = [
        strip("A", "2004-02-15", prices[0]),
        strip("B", "2004-02-15", prices[1], "principal"),
        strip("C", "2004-02-15", prices[2], "principal"),
        strip("D", "2006-08-15", prices[3], "principal"),
    ]
    give_priced(tables, rows, **PAPERS_DAY)
    expected = {
        "clean_price": prices,
        "yield_pct": yields,
        "gap_bp": [None, -11, 3, None],
        "yield_range_bp": [14, 14, 14, None],
    }
    assert_rows(tables.build(liquidity.strips), expected, atol=1e-8)


@proves(liquidity.bond_strips)
def test_a_bond_is_valued_at_interest_strips_and_its_own_principal(tables):
    note = {"security_type": "note", "maturity_date": "2025-11-15"}
    rows = [
        note | {"cusip": "OWN", "coupon_pct": 4.5, "clean_price": 99.5},
        note | {"cusip": "OTHER", "coupon_pct": 2.25, "clean_price": 96.25},
        note | {"cusip": "FAR", "coupon_pct": 4, "clean_price": 97.5, "maturity_date": "2028-11-15"},
        strip("I1", "2024-11-15", 98.0),
        strip("I3", "2025-11-15", 93.4),
        strip("A_PRINCIPAL", "2025-11-15", 93.55, "principal", "OWN"),
        strip("I9", "2028-11-15", 82.0),
    ]
    give_priced(tables, rows, date="2024-06-25", settlement_date="2024-06-26")
    may = 98.0 * (93.4 / 98.0) ** (181 / 365)  # log prices are linear between maturities

    def expected(coupon, clean_price, principal):
        def yield_bp(price):
            def value(rate):
                factors = [semiannual(rate, 142 / 184 + later) / 100 for later in range(3)]
                return coupon / 2 * sum(factors) + 100 * factors[-1]

            return 100 * brentq(lambda rate: value(rate) - price, 1, 9)

        dirty, strips = clean_price + coupon / 2 * 42 / 184, coupon / 200 * (98.0 + may + 93.4) + principal
        gaps = {"price_gap": dirty - strips, "yield_gap_bp": yield_bp(strips) - yield_bp(dirty)}
        return {"dirty_price": dirty, "strips_price": strips, **gaps, "interpolated_count": 1}

    found = tables.build(liquidity.bond_strips)
    assert_rows(found, [expected(2.25, 96.25, 93.4), expected(4.5, 99.5, 93.55)], atol=1e-8)
    assert found.has_own_principal.tolist() == [False, True]
    assert tables.gaps(liquidity.bond_strips).subject.tolist() == ["FAR"]


def give_example_2(tables, middle_pct):
    rows = [
        strip("AUG", "2006-08-15", semiannual(5.99, 14 + 23 / 181)),
        strip("NOV", "2006-11-15", semiannual(middle_pct, 14 + 115 / 184)),
        strip("FEB", "2007-02-15", semiannual(6.02, 15 + 23 / 181)),
        strip("A_PRINCIPAL", "2006-11-15", semiannual(5.9, 14 + 115 / 184), "principal"),
    ]
    give_priced(tables, rows, **PAPERS_DAY)


@proves(liquidity.exchange_triplets)
def test_a_dear_strip_is_received_for_the_cash_of_example_2(tables):
    give_example_2(tables, 5.96)
    found = tables.build(liquidity.exchange_triplets)
    names = {"cusip": "NOV", "shorter_cusip": "AUG", "longer_cusip": "FEB", "receive": "middle"}
    assert_rows(found, names | {"yield_pct": 5.96, "gap_bp": -4.5, "band_bp": 2.5})
    assert_rows(found, {"payment_usd": 2.2688}, atol=2e-4)  # the paper rounds prices first
    assert tables.compute(liquidity.exchange_triplets, exchange_fee_bp=4.6).empty


def test_a_cheap_strip_is_given_for_the_cash_of_example_3(tables):
    give_example_2(tables, 6.04)
    expected = {"gap_bp": 3.5, "receive": "wings", "payment_usd": 2.3372}
    assert_rows(tables.build(liquidity.exchange_triplets), expected, atol=2e-4)


def test_bills_are_exchanged_at_simple_interest_within_the_limits_of_table_7(tables):
    # Under 13 weeks the wings may be two weeks apart, which rules out 16 September, 30 September and 14 October.
    # The first three have no triplet either, since one has under a month left.
    yields = {"08-19": 4.4, "08-26": 4.2, "09-02": 4.4, "09-23": 4.48, "09-30": 4.43, "10-07": 4.51}
    yields |= {"09-16": 4.52, "10-14": 4.6}
    give_priced(tables, [bill(f"1999-{day}", rate, 365) for day, rate in yields.items()], **PAPERS_DAY)
    middle = 2000 / (1 + (0.04495 - 0.00015) * 69 / 365)
    wings = 1000 / (1 + 0.0448 * 62 / 365) + 1000 / (1 + 0.0451 * 76 / 365)
    expected = {"cusip": "1999-09-30", "gap_bp": -6.5, "band_bp": 1.5, "payment_usd": middle - wings}
    found = tables.build(liquidity.exchange_triplets, exchange_fee_bp=1.5)
    assert_rows(found, expected)
