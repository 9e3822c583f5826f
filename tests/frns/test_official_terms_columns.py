"""The FRN index, daily interest and coupons, by 31 CFR 356, Appendix B."""

from models import frns, market, raw
from tests.frns.floaters import DATED, DUE, accrued, date, days, give_frn, index_pct, interest, setting_auction
from tests.support.proofs import proves
from tests.support.tables import assert_rows


@proves(market.frn_index_fixings)
def test_the_index_is_the_13_week_rate_as_a_money_market_yield(tables):
    sales = """
        cusip,    auction_date, issue_date, maturity_date, high_discount_rate_pct, price,     is_cash_management
        OLD,      2012-12-24,   2012-12-27, 2013-03-28,    0.085,,
        RATE,     2013-01-07,   2013-01-10, 2013-04-11,    0.095,,
        PRICE,    2024-08-26,   2024-08-29, 2024-11-29,,                           98.727333,
        26WEEKS,  2024-08-27,   2024-08-29, 2025-02-27,    4.685,,
        CASH,     2024-08-28,   2024-08-30, 2024-11-29,    5.1,,                              True
        UPCOMING, 2024-09-03,   2024-09-05, 2024-12-05,,,"""
    tables.give(raw.auctions, sales, listed_type="bill")
    expected = {
        "cusip": ["RATE", "PRICE"],
        "bill_days": [91, 92],
        "discount_rate_pct": [0.095, 4.98],  # 1.272667 * 360 / 92
        "index_pct": [0.095022819, 4.98 / (1 - 0.0498 * 92 / 360)],  # the first is printed in Appendix B
        "previous_auction_date": [None, "2013-01-07"],
    }
    assert_rows(tables.compute(market.frn_index_fixings), expected)


@proves(frns.frn_accruals)
def test_interest_accrues_daily_at_the_index_plus_the_spread(tables):
    give_frn(tables, until=date("2024-08-05"))
    fixed = days(DATED, date("2024-08-13"))  # the auction of the 12th would count from the 13th
    rates = [index_pct(setting_auction(day)) for day in fixed]
    expected = {
        "date": fixed,
        "index_auction_date": [setting_auction(day) for day in fixed],
        "index_pct": rates,
        "daily_accrual": [(rate + 0.245) / 360 for rate in rates],
        "accrued_interest": [accrued(day) for day in fixed],
    }
    rows = tables.compute(frns.frn_accruals)
    assert_rows(rows, expected)
    # The first issue, the reopening, and the coupon of Wednesday 31 July.
    locked = ["2024-01-31", "2024-02-21", "2024-02-22", "2024-02-23", "2024-07-30"]
    assert_rows(rows[rows.is_locked], {"date": locked})
    assert not rows.is_floored.any()


def test_interest_is_floored_at_zero(tables):
    give_frn(tables, until=date("2024-01-29"), spread_bp=-531)
    rows = tables.compute(frns.frn_accruals)[:2]  # the index falls from 5.321% to 5.305%
    first = (5.25 / (1 - 0.0525 * 91 / 360) - 5.31) / 360
    assert_rows(rows, {"daily_accrual": [first, 0], "is_floored": [False, True]})


@proves(frns.frn_coupons)
def test_a_coupon_is_the_sum_of_its_days_once_all_are_fixed(tables):
    give_frn(tables, until=date("2026-01-26"))
    starts = [DATED, *DUE[:-1]]
    expected = {
        "start_date": starts,
        "due_date": DUE,
        "payment_date": [*DUE[:-1], date("2026-02-02")],
        "coupon": [interest(start, due) for start, due in zip(starts, DUE, strict=True)],
    }
    assert_rows(tables.compute(frns.frn_coupons), expected)


def test_a_coupon_waits_for_its_last_bill_auction(tables):
    give_frn(tables, until=date("2024-07-15"))
    assert_rows(tables.compute(frns.frn_coupons), {"due_date": "2024-04-30"})
