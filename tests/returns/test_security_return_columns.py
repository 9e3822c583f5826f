"""Each security's return, on a few prices worked out by hand."""

from pytest import approx

from dagster_project.inputs.bond_terms import STANDS_APART
from models import bonds, frns, market, returns, tips
from tests.support.proofs import proves
from tests.support.tables import as_frame, assert_rows

TERMS = """
    cusip, security_type, coupon_pct, maturity_date, dated_date, issue_date
    BILL1, bill,          0,          2024-03-21,    ,
    BILL2, bill,          0,          2024-04-18,    ,
    BILL6, bill,          0,          2024-08-15,    ,
    BOND,  bond,          4.125,      2053-08-15,    ,
    ENDS,  note,          2.75,       2024-02-15,    ,
    FRN,   frn,           ,           2026-01-31,    ,
    NEW,   note,          4,          2026-03-31,    2024-03-31, 2024-04-01
    TIPS,  tips,          0.5,        2024-04-15,    ,
    LONG,  tips,          2,          2044-02-15,    ,"""


def give(tables, quotes, **same):
    """A price with an accrued interest is one that its subject's table has taken."""
    tables.give(market.securities, TERMS)
    rows = as_frame(quotes)
    defaults = {"source": "fedinvest", "is_provisional": False} | same
    rows = rows.assign(**{name: value for name, value in defaults.items() if name not in rows})
    tables.give(
        market.prices, rows.filter(market.prices.columns.keys()).drop(columns="caveat", errors="ignore")
    )
    subjects = {"FRN": frns.frn_spreads, "TIPS": tips.tips_analytics, "LONG": tips.tips_analytics}
    for cusip, own in rows.dropna(subset="accrued_interest").groupby("cusip"):
        table = subjects.get(cusip, bonds.bond_analytics)
        tables.give(table, own.filter(table.columns.keys()))


def reasons(tables):
    return " | ".join(tables.gaps(returns.security_returns).reason)


@proves(returns.security_returns)
def test_a_coupon_belongs_to_the_day_whose_trade_settles_on_it(tables):
    give(
        tables,
        """
        date,       cusip, clean_price, accrued_interest, settlement_date
        2024-02-13, BILL1, 99.47,       0,                2024-02-14
        2024-02-14, BILL1, 99.49,       0,                2024-02-15
        2024-02-13, BILL2, 99.06,       0,                2024-02-14
        2024-02-14, BILL2, 99.07,       0,                2024-02-15
        2024-02-13, BILL6, 97.40,       0,                2024-02-14
        2024-02-14, BILL6, 97.45,       0,                2024-02-15
        2024-02-13, BOND,  94.21875,    2.051291,         2024-02-14
        2024-02-14, BOND,  94.46875,    0,                2024-02-15""",
    )
    found = tables.compute(returns.security_returns)
    cost, bills = 0.96270041, (2 / 99.47 + 1 / 99.06) / 2
    expected = {
        "date": "2024-02-14",
        "return_pct": 0.261209 / cost,
        "price_return_pct": 0.25 / cost,
        "income_return_pct": 0.011209 / cost,
        "excess_return_pct": 0.261209 / cost - bills,
        "full_price": 94.46875,
        "payment": 2.0625,
        "caveat": None,
    }
    assert_rows(found[-1:], expected)
    assert found.return_pct[:4].isna().all()
    assert reasons(tables) == "no security has a price on the market day before"


def test_the_last_return_ends_in_the_redemption_whatever_the_last_price(tables):
    give(
        tables,
        """
        date,       cusip, clean_price, accrued_interest, settlement_date
        2024-02-13, ENDS,  99.99,       1.3675,           2024-02-14
        2024-02-14, ENDS,  99,          ,                 2024-02-15
        2024-02-15, ENDS,  100,         ,                 2024-02-16""",
    )
    expected = {"return_pct": 100 * (101.375 / 101.3575 - 1), "full_price": 0, "payment": 101.375}
    assert_rows(tables.compute(returns.security_returns)[1:], expected)


def test_a_redemption_needs_no_price_of_its_own(tables):
    give(
        tables,
        """
        date,       cusip, clean_price, accrued_interest, settlement_date
        2024-03-20, BILL1, 99.98,       0,                2024-03-20
        2024-03-20, BILL2, 99.58,       0,                2024-03-20
        2024-03-21, BOND,  95,          0.4,              2024-03-21""",
        source="user",
    )
    found = tables.compute(returns.security_returns)[2:]
    assert_rows(found, {"cusip": ["BILL1", "BOND"], "return_pct": [2 / 99.98, None], "caveat": None})


def test_a_tips_pays_at_the_ratio_of_the_due_date_and_its_principal_has_a_floor(tables):
    give(
        tables,
        """
        date,       cusip, clean_price, accrued_interest, settlement_date, index_ratio
        2024-02-14, LONG,  98,          0.99,             2024-02-14,      1.2
        2024-02-15, LONG,  97,          0.01,             2024-02-16,      1.3
        2024-04-11, TIPS,  104,         0.24,             2024-04-12,      0.96
        2024-04-12, TIPS,  100,         ,                 2024-04-15,""",
    )
    tables.give(market.tips_terms, {"cusip": ["LONG", "TIPS"], "base_cpi": [200, 320]})
    tables.give(market.reference_cpi, {"date": ["2024-02-15", "2024-04-15"], "reference_cpi": [250, 304]})
    expected = {
        "payment": [1.25, 100 + 0.25 * 0.95],
        "return_pct": [
            100 * ((97.01 * 1.3 + 1.25) / (98.99 * 1.2) - 1),
            100 * (100.2375 / (104.24 * 0.96) - 1),
        ],
    }
    assert_rows(tables.compute(returns.security_returns).iloc[[1, 3]], expected)


def test_an_frns_coupon_is_its_own_and_is_never_taken_for_zero(tables):
    give(
        tables,
        """
        date,       cusip, clean_price, accrued_interest, settlement_date
        2024-04-26, FRN,   100.1,       1.36,             2024-04-29
        2024-04-29, FRN,   100.11,      0,                2024-04-30""",
    )
    assert tables.compute(returns.security_returns).return_pct.isna().all()
    assert "its interest is unknown" in reasons(tables)
    tables.give(frns.frn_coupons, {"cusip": "FRN", "due_date": "2024-04-30", "coupon": 1.375})
    assert tables.compute(returns.security_returns).return_pct[1] == approx(2.5 / 101.46)


def test_a_tips_without_its_index_ratio_has_no_return(tables):
    days = {"date": ["2024-03-05", "2024-03-06"], "settlement_date": ["2024-03-06", "2024-03-07"]}
    give(tables, days, cusip="LONG", clean_price=98, accrued_interest=0.1)
    assert tables.compute(returns.security_returns).return_pct.isna().all()
    assert "its index ratio is unknown" in reasons(tables)


def test_no_return_bridges_a_missing_day_or_a_price_that_was_set_aside(tables):
    give(
        tables,
        """
        date,       cusip, clean_price, accrued_interest, settlement_date
        2024-03-04, BILL6, 97.0,        0,                2024-03-05
        2024-03-06, BILL6, 97.1,        0,                2024-03-07
        2024-03-07, BILL6, 91.2,        ,                 2024-03-08
        2024-03-08, BILL6, 97.3,        0,                2024-03-11
        2024-03-09, BILL6, 97.3,        0,                2024-03-11
        2024-03-11, BILL6, 97.4,        0,                2024-03-12""",
    )
    expected = {"return_pct": [None] * 4 + [10 / 97.3], "excess_return_pct": None}
    assert_rows(tables.compute(returns.security_returns), expected)
    for words in ("is set aside", "no usable price", "market was closed", "no bill with one to three months"):
        assert words in reasons(tables)


def test_a_doubtful_price_casts_doubt_on_the_returns_on_both_sides(tables):
    quotes = as_frame(
        """
        date,       source,    is_provisional, settlement_date
        2024-03-04, fedinvest, False,          2024-03-05
        2024-03-05, user,      False,          2024-03-06
        2024-03-06, fedinvest, False,          2024-03-07
        2024-03-07, fedinvest, True,           2024-03-07
        2024-03-08, fedinvest, False,          2024-03-11
        2024-03-11, fedinvest, False,          2024-03-12
        2024-03-12, fedinvest, False,          2024-03-13
        2024-03-13, fedinvest, False,          2024-03-14"""
    )
    quotes["caveat"] = [None] * 5 + [STANDS_APART, None, "near maturity"]
    give(tables, quotes, cusip="BILL6", clean_price=97, accrued_interest=0)
    caveats = tables.compute(returns.security_returns).caveat.fillna("")
    found = [[word for word in ("kind", "morning", "stale") if word in caveat] for caveat in caveats]
    assert found == [[], ["kind"], ["kind"], ["kind", "morning"], ["kind", "morning"], ["stale"], ["stale"], []]


def test_a_when_issued_price_settles_on_the_issue_date(tables):
    give(
        tables,
        """
        date,       cusip, clean_price, accrued_interest, settlement_date
        2024-03-26, NEW,   99.5,        ,                 2024-03-27
        2024-03-27, NEW,   99.7,        ,                 2024-03-28""",
    )
    found = tables.compute(returns.security_returns)[1:]
    assert_rows(found, {"return_pct": 20 / (99.5 + 2 / 183), "income_return_pct": 0})
    assert "when-issued" in found.caveat.item()


def test_a_day_that_repeats_its_prices_and_a_tips_that_moves_alone_have_caveats(tables):
    days = ["2024-03-04", "2024-03-05", "2024-03-06", "2024-03-07", "2024-03-08"]
    for year in range(2030, 2042):
        is_tips = year > 2038
        terms = {"security_type": "tips" if is_tips else "note", "maturity_date": f"{year}-01-15"}
        tables.give(market.securities, terms, cusip=str(year), coupon_pct=2.0)
        own = {"date": days[:4], "cusip": str(year), "accrued_interest": 0.3}
        prices = {"clean_price": [99, 99, 98, 97], "settlement_date": days[1:], "is_provisional": False}
        tables.give(market.prices, prices, date=days[:4], cusip=str(year), source="fedinvest")
        real = {"index_ratio": 1.0, "real_yield_pct": [2, 2, 2.1, 2.7 if year == 2040 else 2.2]}
        tables.give(*((tips.tips_analytics, own | real) if is_tips else (bonds.bond_analytics, own)))
    found = tables.compute(returns.security_returns).dropna(subset="caveat")
    repeated = found[found.caveat.str.contains("repeat")]
    assert (len(repeated), set(repeated.date.astype(str))) == (24, set(days[1:3]))
    assert found[found.caveat.str.contains("moved")].cusip.tolist() == ["2040"]
