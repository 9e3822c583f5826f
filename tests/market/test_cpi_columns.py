"""The reference CPI, the terms of TIPS and the real par curve, from a few rows."""

from models import market, raw, tips
from tests.support.proofs import proves
from tests.support.tables import assert_rows


def give_cpi(tables, values):
    tables.give(market.series, {"date": list(values), "value": list(values.values())}, series="cpiaucns")


@proves(market.reference_cpi)
def test_the_reference_cpi_runs_between_the_cpis_of_three_months_before(tables):
    give_cpi(tables, {"2024-01-01": 308.417, "2024-02-01": 310.326, "2024-03-01": 312.332})
    tables.give(market.series, {"date": "2023-12-01", "series": "cpiaucsl", "value": 308.742})
    found = tables.compute(market.reference_cpi)
    assert len(found) == 30 + 31 + 1
    expected = {
        "2024-04-01": 308.417,
        "2024-04-12": round(308.417 + 11 / 30 * (310.326 - 308.417), 5),
        "2024-05-31": round(310.326 + 30 / 31 * (312.332 - 310.326), 5),
        "2024-06-01": 312.332,
    }
    found = found.set_index("date").loc[list(expected)]
    assert_rows(found, {"reference_cpi": list(expected.values()), "source": "computed"})


def test_october_2025_has_treasurys_substitute_and_another_missing_month_has_none(tables):
    give_cpi(tables, {"2025-07-01": 323.048, "2025-09-01": 324.8, "2025-11-01": 324.122})
    found = tables.compute(market.reference_cpi).set_index("date").reference_cpi
    assert found[["2025-12-15", "2026-01-15"]].tolist() == [325.1631, 324.93471]  # as Treasury published them
    assert found["2025-10-02":"2025-11-30"].empty
    assert len(tables.gaps(market.reference_cpi)) == 30 + 30


def test_a_published_reference_cpi_wins_and_a_disagreement_is_told(tables):
    give_cpi(tables, {"2024-01-01": 308.417, "2024-02-01": 310.326})
    tables.give(raw.reference_cpi, {"date": ["2024-04-01", "2024-05-01"], "reference_cpi": [308.5, 310.326]})
    assert_rows(
        tables.compute(market.reference_cpi).query("source == 'published'"), {"reference_cpi": [308.5, 310.326]}
    )
    assert_rows(tables.gaps(market.reference_cpi), {"date": "2024-04-01", "subject": "source"})


@proves(market.tips_terms)
def test_the_base_is_treasurys_or_else_the_reference_cpi_of_the_original_dated_date(tables):
    give_cpi(tables, {"2024-01-01": 308.417, "2024-02-01": 310.326})
    tables.give(raw.tips_terms, {"cusip": "LISTED", "dated_date": "2024-04-15", "base_cpi": 309.25})
    auctions = """
        cusip,    auction_date, is_tips, is_reopening, dated_date, original_dated_date, base_cpi
        LISTED,   2024-04-18,   True,    False,        2024-04-16, ,                    309.75
        NOMINAL,  2024-04-18,   False,   False,        2024-04-15, ,
        REOPENED, 2024-12-19,   True,    True,         2024-10-15, 2024-04-15,
        SOLD,     2024-04-18,   True,    False,        2024-04-15, ,                    309.5
        UNDATED,  2024-12-19,   True,    True,         2024-10-15, ,"""
    tables.give(raw.auctions, auctions)
    tables.compute(market.reference_cpi)
    expected = {
        "cusip": ["LISTED", "REOPENED", "SOLD"],
        "dated_date": "2024-04-15",
        "base_cpi": [309.25, round(308.417 + 14 / 30 * (310.326 - 308.417), 5), 309.5],
    }
    assert_rows(tables.compute(market.tips_terms), expected)


@proves(tips.real_par_yields)
def test_a_real_par_yield_is_the_latest_that_was_loaded(tables):
    rows = {"tenor": ["5Y", "10Y", "5Y"], "par_yield_pct": [-0.31, 0.14, -0.34], "load_id": [1, 1, 2]}
    tables.give(raw.real_par_yields, rows, date="2022-04-28")
    assert_rows(tables.compute(tips.real_par_yields), {"tenor": ["10Y", "5Y"], "par_yield_pct": [0.14, -0.34]})
