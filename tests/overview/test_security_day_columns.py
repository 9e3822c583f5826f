"""The wide views take each measure from the right table, security and day."""

import pytest

from models import bonds, curves, debt, frns, futures, market, overview, returns, richness, tips
from tests.support.proofs import proves
from tests.support.tables import assert_rows

EARLIER, DAY = "2024-08-27", "2024-08-28"
MEASURES = {
    market.prices: {
        "FRN": {"clean_price": 100.02},
        "NOTE": {"clean_price": 102.5},
        "TIPS": {"clean_price": 98.4},
    },
    bonds.bond_analytics: {
        "NOTE": {
            "accrued_interest": 0.69,
            "yield_pct": 3.8,
            "modified_duration": 5.9,
            "convexity": 41,
            "dv01": 0.06,
            "discount_rate_pct": 3.7,
        }
    },
    richness.richness: {"NOTE": {"richness_bp": -34, "credit_adjusted_richness_bp": -12}},
    curves.curve_residuals: {"NOTE": {"residual_bp": 1.3}},
    richness.relative_value: {
        "NOTE": {
            "z_spread_bp": 33,
            "asset_swap_spread_bp": 35,
            "carry_bp": -4.4,
            "roll_down_bp": 0.8,
            "richness_z_score": -1.6,
        }
    },
    frns.frn_spreads: {"FRN": {"accrued_interest": 0.42, "discount_margin_bp": 17, "excess_spread_bp": 14}},
    debt.free_float: {"NOTE": {"float_usd": 4.1e10, "fed_share_pct": 7}},
    tips.tips_analytics: {
        "TIPS": {
            "accrued_interest": 0.23,
            "index_ratio": 1.17,
            "real_yield_pct": 1.7,
            "breakeven_pct": 2.1,
            "modified_duration": 8.6,
            "convexity": 83,
            "dv01": 0.085,
        }
    },
    tips.real_residuals: {"TIPS": {"residual_bp": -2.2}},
    returns.security_returns: {"FRN": {"return_pct": 0.014}, "TIPS": {"return_pct": -0.31}},
}
NOMINAL = [
    bonds.bond_analytics,
    richness.richness,
    curves.curve_residuals,
    richness.relative_value,
    debt.free_float,
]
EXPECTED = {
    **{name: [None, value, None] for table in NOMINAL for name, value in MEASURES[table]["NOTE"].items()},
    "cusip": ["FRN", "NOTE", "TIPS"],
    "coupon_pct": [None, 4.25, 1.875],
    "spread_bp": [18.2, None, None],
    "remaining_years": [702 / 365, 2497 / 365, 3608 / 365],
    "clean_price": [100.02, 102.5, 98.4],
    "accrued_interest": [0.42, 0.69, 0.23],
    "discount_margin_bp": [17, None, None],
    "excess_spread_bp": [14, None, None],
    "is_near_maturity": False,
    "run_tenor_years": [None, 7, None],
    "run_rank": [None, 2, None],
    "index_ratio": [None, None, 1.17],
    "real_yield_pct": [None, None, 1.7],
    "breakeven_pct": [None, None, 2.1],
    "real_duration": [None, None, 8.6],
    "real_dv01": [None, None, 0.085],
    "real_residual_bp": [None, None, -2.2],
    "return_pct": [0.014, None, -0.31],
}


def give_two_days(tables):
    terms = """
        cusip, security_type, coupon_pct, spread_bp, maturity_date
        FRN,   frn,           ,           18.2,      2026-07-31
        NOTE,  note,          4.25,       ,          2031-06-30
        TIPS,  tips,          1.875,      ,          2034-07-15"""
    tables.give(market.securities, terms)
    for table, securities in MEASURES.items():
        rows = [
            {"date": date, "cusip": cusip, **{name: scale * value for name, value in measures.items()}}
            for cusip, measures in securities.items()
            for date, scale in ((EARLIER, 0.9), (DAY, 1))
        ]
        tables.give(table, rows)
    ranks = {"date": [EARLIER, DAY], "run_rank": [1, 2]}
    tables.give(market.on_the_run, ranks, cusip="NOTE", tenor_years=7)


@proves(overview.security_days)
def test_security_days_has_each_days_own_measures(tables):
    give_two_days(tables)
    found = tables.read(overview.security_days)
    assert len(found) == 6
    assert_rows(found[found.date == DAY], EXPECTED)


@proves(overview.latest_securities)
def test_latest_securities_has_the_last_day_alone(tables):
    give_two_days(tables)
    assert_rows(tables.read(overview.latest_securities), EXPECTED | {"date": DAY})


@pytest.mark.parametrize(
    ("date", "contract", "is_cheapest"),
    [("2024-08-14", None, None), ("2024-08-30", "TN", True), ("2024-09-03", "TY", False)],
)
def test_the_front_contract_is_the_next_whose_month_has_not_begun(tables, date, contract, is_cheapest):
    tables.give(market.securities, {"cusip": "NOTE"})
    tables.give(market.prices, {"date": date, "cusip": "NOTE"})
    months = {"contract": ["TN", "TY", "TY"], "delivery_month": ["2024-09-01", "2024-09-01", "2024-12-01"]}
    is_main = [True, False, True]
    tables.give(
        futures.futures_baskets, months, cusip="NOTE", eligible_from="2024-08-15", is_main_contract=is_main
    )
    tables.give(futures.futures_basis, months, cusip="NOTE", date=date, is_cheapest=[True, False, False])
    assert_rows(tables.read(overview.security_days), {"futures_contract": contract, "is_cheapest": is_cheapest})
