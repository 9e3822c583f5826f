"""A portfolio of each kind of security, from a few rows, against QuantLib and hand calculations."""

import datetime as dt
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from dagster_project.errors import RefusedError, TsydbError, UsageError
from dagster_project.portfolio.valuing import value_holdings
from models import bonds, frns, market, tips
from tests.bonds.by_hand import Bond, discount, give_curve, term_rate_pct
from tests.portfolios.by_quantlib import full_price_after, key_rate_durations

DAY, SETTLES, LATER, BEFORE = "2024-08-28", "2024-08-29", "2024-11-28", "2024-01-02"
CURVE, REAL, REPO = (3.8, 0.02), (1.5, 0.01), (5.0, -0.05)
NOTE = Bond("91282CKQ3", 4.375, "2024-05-15", "2034-05-15")
LONG = Bond("912810SX7", 2.375, "2021-05-15", "2051-05-15", "bond")
LINKER = Bond("91282CJY8", 1.75, "2024-01-15", "2034-01-15", "tips")
BILL, FRN = "912797LZ8", "91282CKM2"
PRICES = {NOTE: 104.0, LONG: 70.5, LINKER: 100.5}
NOTE_USD = 1e4 * (104 + NOTE.accrued(SETTLES))


@pytest.fixture
def value(tables, write):
    for bond, price in PRICES.items():
        bond.give(tables, label=bond.cusip)
        bond.give_price(tables, DAY, SETTLES, price)
    for cusip, kind, maturity, price in ((BILL, "bill", "2025-01-30", 98.0), (FRN, "frn", "2026-04-30", 100.0)):
        terms = {"cusip": cusip, "security_type": kind, "maturity_date": maturity, "issue_date": "2024-04-30"}
        tables.give(market.securities, terms, coupon_pct=0.0, spread_bp=15.0, label=cusip)
        tables.give(market.prices, {"cusip": cusip, "clean_price": price}, date=DAY, settlement_date=SETTLES)
    today = {"date": DAY, "accrued_interest": 0.4}
    tables.give(frns.frn_spreads, today, cusip=FRN, index_pct=5.05, discount_margin_bp=15.0)
    tables.give(tips.tips_analytics, today, cusip=LINKER.cusip, index_ratio=1.02)
    tables.compute(bonds.bond_analytics)
    for name, curve in (("treasury_spline", CURVE), ("treasury_real", REAL), ("riskfree", REPO)):
        give_curve(tables, name, DAY, curve)
    give_curve(tables, "treasury_spline", BEFORE, (3.3, 0.02))

    def valued(holdings, **options):
        holdings = write("holdings.csv", holdings) if isinstance(holdings, str) else holdings
        return value_holdings(lambda: nullcontext(tables.connection), holdings, **options)

    return valued


def test_a_long_and_a_short_have_quantlibs_value_yield_and_risk(value):
    faces = {NOTE: 1e7, LONG: -2e6}
    found = value({bond.cusip: face for bond, face in faces.items()})
    values = np.array([face / 100 * (PRICES[bond] + bond.accrued(SETTLES)) for bond, face in faces.items()])
    yields = [bond.yield_pct(PRICES[bond], SETTLES) for bond in faces]
    durations = [bond.duration_and_convexity(own, SETTLES)[0] for bond, own in zip(faces, yields, strict=True)]
    keys = [key_rate_durations(bond, PRICES[bond], CURVE, DAY, SETTLES) for bond in faces]
    assert list(found.positions.market_value_usd) == approx(values)
    assert found.market_value_usd == approx(values.sum())
    assert found.yield_pct == approx(values @ yields / values.sum())
    assert found.modified_duration == approx(values @ durations / values.sum())
    assert found.dv01_usd == approx(values @ durations / 1e4)
    assert list(found.key_rates.dv01_usd) == approx(values @ keys / 1e4, abs=0.05)


@pytest.mark.parametrize(
    ("shift", "by_key"),
    [(100, [100] * 6), (-250, [-250] * 6), ({"2y": -10, 10: 25, "30Y": 40}, [0, -10, 0, 25, 0, 40])],
)
def test_a_scenario_is_quantlibs_full_repricing(value, shift, by_key):
    found = value({LONG.cusip: 1e6, LINKER.cusip: -1e6})
    for bond, curve, scale in ((LONG, CURVE, 1e4), (LINKER, REAL, -1.02e4)):
        after = full_price_after(bond, PRICES[bond], curve, DAY, SETTLES, by_key)
        expected = scale * (after - PRICES[bond] - bond.accrued(SETTLES))
        assert found.scenario(shift, real=bond is LINKER) == approx(expected, abs=0.05)


def test_a_past_move_is_replayed_and_a_mistake_is_named(value):
    found = value({LONG.cusip: 1e6})
    after = full_price_after(LONG, 70.5, CURVE, DAY, SETTLES, [50] * 6)
    assert found.replay(BEFORE, DAY) == approx(1e4 * (after - 70.5 - LONG.accrued(SETTLES)), abs=0.05)
    with pytest.raises(TsydbError, match="no treasury_spline curve on 2024-01-03"):
        found.replay("2024-01-03", DAY)
    with pytest.raises(UsageError, match="'7y' is no key"):
        found.scenario({"7y": 10})


def test_carry_is_the_gain_at_an_unchanged_yield_less_repo(value):
    carry = value({NOTE.cusip: 1e6, BILL: 1e6, FRN: 1e6}).positions.carry_usd
    daily = term_rate_pct(REPO, DAY, SETTLES, LATER) / 36000
    later = NOTE.clean_price(NOTE.yield_pct(104, SETTLES), LATER) + NOTE.accrued(LATER)
    note = 1e4 * (later + 4.375 / 2 * (1 + 13 * daily)) - NOTE_USD * (1 + 91 * daily)
    bill = 1e6 / (1 + 2 / 98 * 63 / 154) - 980_000 * (1 + 91 * daily)
    assert list(carry) == approx([note, bill, 1_004_000 * 91 * (5.2 / 36000 - daily)], abs=0.01)


def test_roll_down_is_the_fall_in_yield_on_an_unchanged_curve_times_dv01(value):
    found = value({NOTE.cusip: 1e6})
    now = NOTE.yield_pct(NOTE.fair_price(CURVE, DAY, SETTLES), SETTLES)
    then = NOTE.yield_pct(NOTE.fair_price(CURVE, "2024-11-27", LATER), LATER)
    assert found.totals["roll_down_usd"] == approx(100 * (now - then) * found.dv01_usd, rel=1e-4)


def test_real_and_spread_risk_stay_apart_from_nominal_risk(value):
    found = value({LINKER.cusip: 1e6, FRN: 1e6})
    linker_usd, real_yield = 1.02e4 * (100.5 + LINKER.accrued(SETTLES)), LINKER.yield_pct(100.5, SETTLES)
    duration, _ = LINKER.duration_and_convexity(real_yield, SETTLES)
    assert found.market_value_usd == approx(linker_usd + 1_004_000)
    assert found.totals["real_yield_pct"] == approx(real_yield)
    assert found.totals["real_dv01_usd"] == approx(linker_usd * duration / 1e4)
    assert (found.yield_pct, found.dv01_usd) == (None, approx(100.4 * 7 / 365))
    # A basis point more of margin costs that much of each quarter's interest, discounted.
    annuity = sum(
        days / 360 * 1.013 ** -(place + 0.7) for place, days in enumerate([63, 92, 89, 92, 92, 92, 89])
    )
    assert found.totals["spread_dv01_usd"] == approx(100.4 * annuity, rel=0.005)


def test_payments_by_month(value):
    months = value({NOTE.cusip: -2e6, LINKER.cusip: 1e6, BILL: 5e5, FRN: 1e6}).payments.set_index("month")
    floating = 1e6 * 0.052 / 360
    assert months.total_usd["2024-10"] == approx(4000 + 63 * floating)
    assert months.total_usd["2024-11"] == approx(-43_750)
    assert list(months.loc["2025-01"]) == approx(
        [8925 + 92 * floating, 5e5, 508_925 + 92 * floating, 8925 + 92 * floating]
    )
    assert months.principal_usd[months.principal_usd != 0].to_dict() == approx(
        {"2025-01": 5e5, "2026-04": 1e6, "2034-01": 1.02e6, "2034-05": -2e6}
    )


def test_a_hedge_has_a_dv01_and_no_yield(value):
    found = value({NOTE.cusip: 1e6, LONG.cusip: -1.4e6})
    assert (found.yield_pct, found.modified_duration) == (None, None)
    assert found.dv01_usd < 0
    assert "nearly cancel" in found.caveats[-1]


@pytest.mark.parametrize(
    "text",
    [
        "cusip,par_usd\n91282CKQ3,1000000\n",
        "cusip,par_usd\n91282CKQ3,1500000\n91282CKQ3,(500000)\nTotal,1000000\n",
        "ISIN;Nominal\nUS91282CKQ32;1.000.000,00\n",
        "Security,Face (mm)\nT 4.375 05/15/34,1\n",
        "Coupon,Maturity,Par (000s)\n4.38,2034-05-15,1000\n",
        "Symbol,Quantity,Market Value\n91282CKQ3,1000,1040000\n",
        "Symbol,Quantity,Market Value\n91282CKQ3,1000000,1040000\n",
        "cusip,side,face\n91282CKQ3,Long,3000000\n91282CKQ3,Short,2000000\n",
        "cusip,par,L/S\n91282CKQ3,3000000,L\n91282CKQ3,2000000,S\n",
        "cusip,par,market value\n91282CKQ3,3000000,3120000\n91282CKQ3,2000000,-2080000\n",
        "Holdings (in thousands of dollars)\ncusip,par\n91282CKQ3,1000\n",
        "cusip,Par (bn)\n91282CKQ3,0.001\n",
        "cusip,current face,par value\n91282CKQ3,,1000000\n",
        "fund,cusip,par\nTotal Bond,91282CKQ3,1000000\nTotal,,1000000\n",
        "type,cost,par,symbol\nNote,990000,1000000,91282CKQ3\n--,990000,1000000,Account Total\n",
        "level,cusip,par\nSummary,91282CKQ3,1000000\nLot,91282CKQ3,600000\nLot,91282CKQ3,400000\n",
        "Symbol,Qty (Quantity),Mkt Val (Market Value),Type\n91282CKQ3,1000,1040000,Cash\n",
    ],
)
def test_one_million_of_a_note_however_it_is_written(value, text):
    found = value(text)
    assert found.market_value_usd == approx(NOTE_USD)
    assert found.unmatched.empty


def test_a_frame_is_read_as_a_file_is(value):
    frame = pd.DataFrame({"cusip": [NOTE.cusip], "par_usd": [1e6]})
    assert [value(own).market_value_usd for own in (frame, frame.set_index("cusip"))] == approx([NOTE_USD] * 2)


@pytest.mark.parametrize(
    ("text", "advice", "options"),
    [
        ("cusip,quantity\n91282CKQ3,1000\n", "--face-unit", {"face_unit": "thousands"}),
        ("cusip,par (M)\n91282CKQ3,1\n", "--face-unit", {"face_unit": "millions"}),
        (
            "date,cusip,par\n2024-08-27,91282CKQ3,6e5\n2024-08-28,91282CKQ3,4e5\n",
            "2 dates",
            {"ignore": ["date"]},
        ),
        ("cusip,held\n91282CKQ3,1000000\n", "--column par_usd=THEIRS", {"columns": {"par_usd": "held"}}),
        ("cusip,par,way\n91282CKQ3,1000000,long\n", "--column side=", {"columns": {"side": "way"}}),
    ],
)
def test_a_doubt_is_refused_with_the_option_that_settles_it(value, text, advice, options):
    with pytest.raises(RefusedError, match=advice):
        value(text)
    assert value(text, **options).market_value_usd == approx(NOTE_USD)


def test_all_that_is_not_valued_is_listed_with_its_share(value):
    found = value(
        "name,cusip,par,market value,currency\nNote,91282CKQ3,1000000,1040000,USD\nUSD CASH,,100000,100000,USD\n"
        "Apple 3.85 43,037833AL4,50000,40000,USD\nBund,,50000,60000,EUR\nNote,91282CKQ3,lots,,USD\n"
    )
    assert found.market_value_usd == approx(NOTE_USD)
    shares = [100 * own / (NOTE_USD + 2e5) for own in (1e5, 4e4, 6e4, np.nan)]
    assert list(found.unmatched.share_pct) == approx(shares, nan_ok=True)
    for reason, word in zip(found.unmatched.reason, ("cash", "CUSIP", "EUR", "lots"), strict=True):
        assert word in reason
    assert (
        found.caveats[0]
        == "The totals leave out 4 of the holdings: 16.0% of the whole, and 1 of unknown value."
    )


def test_cash_alone_is_a_portfolio_of_nothing(value):
    found = value({"Cash": 100})
    assert (found.market_value_usd, found.scenario(100), len(found.payments)) == (0, 0, 0)
    assert list(found.unmatched.share_pct) == [100]


def test_strips_take_the_files_price_on_its_own_day_or_else_are_marked_as_from_the_curve(value):
    text = "name,maturity,par,price\nTreasury STRIPS,2044-08-15,1000000,41\n"
    assert list(value(text).positions.loc[0, ["market_value_usd", "price_source"]]) == [410_000, "file"]
    found = value(text, date=dt.date.fromisoformat(DAY))
    assert found.market_value_usd == approx(1e6 * discount(CURVE, 7292 / 365) / discount(CURVE, 1 / 365))
    assert found.caveats[0].startswith(
        "For 100.0% of the value, it has no price, and is valued on the Treasury"
    )


def test_the_caveat_of_a_price_reaches_the_total(value, tables):
    tables.connection.execute("update bond_analytics set caveat = 'it is stale' where cusip = ?", [NOTE.cusip])
    share = 100 * NOTE_USD / (NOTE_USD + 980_000)
    assert f"For {share:.1f}% of the value, it is stale." in value({NOTE.cusip: 1e6, BILL: 1e6}).caveats


def test_a_day_without_prices_is_not_given_another_days(value):
    with pytest.raises(TsydbError, match=f"no prices of 2024-09-04; .* such as {DAY}"):
        value(f"date,cusip,par\n2024-09-04,{NOTE.cusip},100\n")


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("Apple Inc,,4.375,2034-05-15,1000000,", "not a U.S. Treasury's"),
        ("Treasury Corp of Victoria,,4.375,2034-05-15,1000000,", "not a U.S. Treasury's"),
        ("Reverse repo,91282CKQ3,,,1000000,1000000", "a derivative or a repo"),
        ("US Treasury,91282CKQ3,,,25,26000", "would be worth $26,"),
        ("US Treasury,91282CKQ3,2.375,2051-05-15,1000000,", "its CUSIP and its maturity disagree"),
    ],
)
def test_what_only_resembles_a_treasury_is_not_valued_as_one(value, row, reason):
    half = "US Treasury,,4.375,2034-05-15,500000,520000\n"
    found = value(f"issuer,cusip,coupon,maturity,par,market value\n{half}{half}{row}\n")
    assert found.market_value_usd == approx(NOTE_USD)
    assert reason in found.unmatched.reason[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cusip,par\n91282CKQ3,5\nShort positions,\n912810SX7,7\n", "may head short positions"),
        ("cusip,par\n91282CKQ3,5\ncusip,par ($000)\n912810SX7,7\n", "heads another table"),
        ("cusip,qty,mv\n91282CKQ3,1000,30000\n", "market values do not settle it"),
    ],
)
def test_a_file_that_could_mean_something_else_is_refused(value, text, cause):
    with pytest.raises(RefusedError, match=cause):
        value(text)


def test_inflation_counts_once_whether_the_face_includes_it_or_not(value):
    worth = 1.02e4 * (100.5 + LINKER.accrued(SETTLES))
    for face in (1_000_000, 1_020_000):
        found = value(f"cusip,par,market value\n{LINKER.cusip},{face},{worth:.0f}\n")
        assert found.market_value_usd == approx(worth)
    assert "taken to include inflation" in found.caveats[0]
    assert "may include inflation" in value(f"cusip,current face\n{LINKER.cusip},1020000\n").unmatched.reason[0]


def test_a_value_far_from_the_files_own_has_a_caveat(value):
    assert "over 5% from ours" in value("cusip,par,market value\n91282CKQ3,1000000,950000\n").caveats[0]


def test_a_security_is_not_valued_before_its_time(value, tables):
    Bond("91282CLW9", 4.25, "2024-11-15", "2034-11-15").give(tables, label="next")
    assert list(value({"91282CLW9": 1e6}).unmatched.reason) == [f"it had not been issued by {DAY}"]
