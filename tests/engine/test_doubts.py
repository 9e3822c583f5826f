"""A number and its doubts travel together."""

import pandas as pd
import pytest

from dagster_project.engine.checks import checks_of
from dagster_project.engine.recipe import RECIPES
from models import bonds, curves, liquidity, market, metadata, overview, raw, richness
from models.curves import NODES
from tests.support.tables import assert_rows

DAY = "2024-04-02"
LATE, NEAR = "a late-morning price, not the close", "near maturity, where a tick of price moves the yield far"


def give_notes(tables, provisional, maturities=("2026-03-31", "2027-03-31", "2028-03-31"), prices=99.0):
    terms = {"cusip": ["A", "B", "C"], "maturity_date": maturities}
    tables.give(market.securities, terms, security_type="note", coupon_pct=4.0, issue_date="2021-03-31")
    quotes = {"cusip": ["A", "B", "C"], "is_provisional": provisional, "clean_price": prices}
    tables.give(raw.prices, quotes, date=DAY, source="fedinvest")
    tables.give_curve("riskfree", DAY, 4.0, 0.05)


def test_a_security_has_its_own_caveats_in_every_table_computed_from_it(tables):
    give_notes(tables, [True, True, False], ("2024-05-31", "2027-03-31", "2028-03-31"), [99.9, 99.0, 99.0])
    tables.build(richness.relative_value)
    for table in (bonds.bond_analytics, richness.richness, richness.relative_value, overview.security_days):
        assert_rows(tables.read(table), {"caveat": [f"{LATE}; {NEAR}", LATE, None]})
    assert tables.read(overview.security_days).is_near_maturity.tolist() == [True, False, False]


@pytest.mark.parametrize(("provisional", "caveat"), [([True, True, False], LATE), ([True, False, False], None)])
def test_a_summary_has_the_caveats_of_most_of_its_day(tables, provisional, caveat):
    give_notes(tables, provisional)
    assert_rows(tables.build(richness.richness_summary), {"caveat": [caveat]})


def test_carried_swap_quotes_give_a_caveat_and_no_score(tables):
    days = pd.bdate_range("2024-04-02", periods=26)
    tables.give(
        market.securities, {"cusip": "A"}, security_type="note", coupon_pct=4.0, maturity_date="2026-03-31"
    )
    tables.give(
        raw.prices, {"date": days, "clean_price": 99 + days.day % 3 / 10}, cusip="A", source="fedinvest"
    )
    for tenor, years in {"3M": 0.25, "1Y": 1, "2Y": 2, "3Y": 3, "5Y": 5, "10Y": 10}.items():
        tables.give(
            market.swap_rates,
            {"date": days[:-1]},
            tenor=tenor,
            tenor_years=years,
            rate_index="sofr",
            rate_pct=4.0,
        )
    rows = tables.build(richness.relative_value).tail(2)
    assert_rows(rows, {"caveat": [None, "the swap quotes are those of 2024-05-06"]})
    assert rows.richness_z_score.notna().tolist() == [True, False]
    assert rows.richness_percentile.notna().tolist() == [True, False]


def test_what_cannot_be_true_is_withheld_with_all_that_is_computed_from_it(tables):
    give_notes(tables, False)
    tables.give(
        market.prices,
        {"cusip": ["A", "B", "C"], "clean_price": [99.0, 99.0, 70.0]},
        date=DAY,
        settlement_date="2024-04-03",
    )
    given = {"cusip": ["A", "B", "C"], "remaining_years": [2, 3, 4], "yield_pct": [4.5, 4.4, 14.3]}
    tables.give(bonds.bond_analytics, given, date=DAY)
    assert tables.compute(richness.richness).cusip.tolist() == ["A", "B"]
    [gap] = tables.gaps(richness.richness).query("subject == 'C'").reason
    assert gap.startswith("withheld: richness_bp came out at -")
    assert tables.compute(richness.richness_summary).security_count.tolist() == [2]


def test_one_wild_node_withholds_its_days_curve_and_no_other(tables):
    for day, longest in ((DAY, 4.4), ("2024-04-03", 24.0)):
        quotes = {"tenor": ["1Y", "2Y", "3Y"], "tenor_years": [1, 2, 3], "par_yield_pct": [4.0, 4.2, longest]}
        tables.give(market.par_yields, quotes, date=day)
    assert tables.build(curves.discount_curves).date.astype(str).unique().tolist() == [DAY]
    [(subject, reason)] = tables.gaps(NODES["treasury_par"])[["subject", "reason"]].to_numpy()
    assert (subject, reason.split()[:2]) == ("treasury_par", ["withheld:", "forward_rate_pct"])


def test_a_withheld_value_is_a_warning_of_the_run(empty, write):
    rows = "".join(f"{DAY},{tenor},{rate}\n" for tenor, rate in (("1Y", 4), ("2Y", 4.2), ("3Y", 24)))
    told = empty.only("internal.treasury_par_nodes").run(
        "load", write("par.csv", f"date,tenor,par_yield_pct\n{rows}")
    )
    assert "check values_are_plausible of internal.treasury_par_nodes fails in 1 row" in told.err
    assert not next(check for check in checks_of(liquidity.liquidity) if "plausible" in check.name).is_blocking


# They use the days that are priced and no price, or span many days.
_WITHOUT = """
    on_the_run free_float treasury_payments reconstitution_limits bill_basis frn_auction_spreads frn_returns
    buybacks buyback_residuals
"""


def test_every_daily_table_computed_from_one_with_caveats_has_the_column():
    lacking = {
        table.name
        for table, recipe in RECIPES.items()
        if not table.schema and table.info["dated_by"] and "caveat" not in table.c
        if any("caveat" in source.c for source in recipe.inputs)
    }
    assert lacking == set(_WITHOUT.split())
    assert "caveat" in metadata.tables["security_days"].c


def test_a_bond_is_near_maturity_in_its_last_year_and_a_note_only_in_its_last_quarter(tables):
    terms = {"cusip": ["A", "B"], "security_type": ["bond", "note"]}
    tables.give(market.securities, terms, coupon_pct=4.0, maturity_date="2024-11-15")
    tables.give(market.prices, {"cusip": ["A", "B"]}, date=DAY, settlement_date="2024-04-03", clean_price=99.5)
    assert_rows(tables.compute(bonds.bond_analytics), {"caveat": [NEAR, None]})


def test_a_yield_that_stands_apart_has_a_caveat_and_one_that_is_set_aside_says_so(tables):
    cusips, days = [f"N{number:02}" for number in range(24)], pd.date_range("2027-01-31", periods=24, freq="ME")
    tables.give(
        market.securities, {"cusip": cusips, "maturity_date": days}, security_type="note", coupon_pct=4.0
    )
    # At a duration of three to four, a point is 25 to 33 bp.
    prices = [{5: 101.5, 10: 100.5, 15: 90.0}.get(number, 100.0) for number in range(24)]
    tables.give(market.prices, {"cusip": cusips, "clean_price": prices}, date=DAY, settlement_date="2024-04-03")
    tables.compute(bonds.bond_analytics)
    caveats = tables.read(overview.security_days).set_index("cusip").caveat.dropna().str[:16]
    assert caveats.to_dict() == {"N05": "its yield is ove", "N15": "its price is set"}
