"""The calendar, prices, rates and quotes from a few rows."""

import pytest

from models import market, raw
from tests.support.proofs import proves
from tests.support.tables import assert_rows

DAY = "2024-04-02"


@proves(market.calendar)
def test_market_days_are_numbered_across_a_good_friday(tables):
    days = tables.read(market.calendar).set_index("date")
    assert days.market_day_number["1970-01-01":"1970-01-05"].tolist() == [0, 1, 1, 1, 2]
    easter = days["2024-03-28":"2024-04-02"]
    assert (easter.market_day_number - days.market_day_number["2024-03-27"]).tolist() == [1, 1, 1, 1, 2, 3]
    assert easter.is_payment_day.tolist() == [True, True, False, False, True, True]
    assert easter.next_market_day.dt.day.tolist() == [1, 1, 1, 1, 2, 3]


@proves(market.prices)
def test_a_users_price_outranks_the_close_unless_it_is_far_off_and_the_close_outranks_the_morning(tables):
    terms = {"date": "2024-03-28", "maturity_date": "2029-03-31"}
    closing = {"cusip": ["CLOSE", "FAR", "NEAR", "TRUSTED"], "clean_price": [98.5, 97.25, 101.75, 95.5]}
    morning = {"cusip": ["CLOSE", "MORNING"], "clean_price": [98.75, 99.125]}
    tables.give(raw.prices, closing, **terms, source="fedinvest", is_provisional=False, precedence=1)
    tables.give(raw.prices, morning, **terms, source="fedinvest", is_provisional=True, load_id=3)
    # At a duration of 4.5, the limit of 60 bp is 2.7% of the price. FAR is 3.1% off, and NEAR 2.2%.
    own = """
        cusip, clean_price, is_trusted
        FAR, 94.25, False
        NEAR, 99.5, False
        TRUSTED, 85.5, True"""
    same = {"source": "user", "is_provisional": False, "settlement_date": "2024-04-02", "precedence": 2}
    tables.give(raw.prices, own, **terms, **same, load_id=2)
    expected = """
        cusip, clean_price, settlement_date, source, is_provisional
        CLOSE, 98.5, 2024-04-01, fedinvest, False
        FAR, 97.25, 2024-04-01, fedinvest, False
        MORNING, 99.125, 2024-03-28, fedinvest, True
        NEAR, 99.5, 2024-04-02, user, False
        TRUSTED, 85.5, 2024-04-02, user, False"""
    assert_rows(tables.compute(market.prices), expected)
    assert tables.gaps(market.prices).subject.tolist() == ["FAR"]


@proves(market.priced_days)
def test_a_day_is_broad_with_half_of_the_securities_and_strips_do_not_count(tables):
    kinds = ["bill", "note", "tips", None, "strip", "strip"]
    tables.give(market.securities, {"cusip": list("ABCDST"), "security_type": kinds})
    for day, priced in {"2024-04-01": "ABCDS", "2024-04-02": "AD", "2024-04-03": "BST"}.items():
        tables.give(market.prices, {"cusip": list(priced)}, date=day)
    assert_rows(tables.read(market.priced_days), {"security_count": [4, 2, 1], "is_broad": [True, True, False]})
    assert_rows(tables.read(market.latest_day), {"date": "2024-04-02"})


@proves(market.par_yields)
def test_par_yields_have_their_tenor_in_years(tables):
    tables.give(raw.par_yields, {"tenor": ["10Y", "4M", "6W"], "par_yield_pct": [4.63, 5.4, 5.49]}, date=DAY)
    tables.give(raw.par_yields, {"tenor": "10Y", "par_yield_pct": 4.36}, date=DAY, load_id=2)
    expected = {"tenor_years": [10, 4 / 12, 42 / 365], "par_yield_pct": [4.36, 5.4, 5.49]}
    assert_rows(tables.compute(market.par_yields), expected)


@proves(market.repo_rates)
def test_a_revised_repo_rate_outranks_a_first_print_that_is_loaded_later(tables):
    versions = """
        rate_type, rate_pct, volume_usd, load_id, precedence
        sofr, 5.35, , 1, 1
        sofr, 5.31, 1.9e12, 2, 0
        effr, 5.33, 8.4e10, 2, 0"""
    tables.give(raw.repo_rates, versions, date=DAY)
    assert_rows(tables.compute(market.repo_rates), {"rate_pct": [5.33, 5.35], "volume_usd": [8.4e10, 1.9e12]})


@proves(market.series)
@proves(market.special_repo)
@proves(market.securities_lending)
def test_the_latest_file_gives_each_field_that_it_has(tables):
    loans = {"submitted_usd": 9e8, "accepted_usd": 7e8, "holdings_usd": 5e9, "available_usd": 4.5e9}
    for versions, table, first, later in (
        (raw.series, market.series, {"series": "move", "value": 91.5}, {"value": 96.25}),
        (raw.special_repo, market.special_repo, {"cusip": "A"}, {"special_rate_pct": -0.35}),
        (raw.securities_lending, market.securities_lending, {"cusip": "A", **loans}, {"fee_pct": 0.07}),
    ):
        key = dict([next(iter(first.items()))])
        tables.give(versions, key | later, date=DAY, load_id=2)
        tables.give(versions, first | dict.fromkeys(later, 0.5), date=DAY)
        assert_rows(tables.compute(table), first | later)


@proves(market.swap_rates)
def test_trades_are_moved_to_the_close_and_a_quote_outranks_them(tables):
    # The market rises 8 bp from the morning to 3:40 pm, and goes on after 4. Six months move a quarter as much.
    path = {10.2: -0.08, 13.2: -0.03, 15.7: 0, 16.2: 0.05, 16.7: 0.06}
    noise = [-0.002, -0.001, 0, 0.001, 0.006]  # the median is 0, and the quartiles are 0.2 bp apart
    planted = {"6M": (5.3, 0.25, 3), "2Y": (4.6, 1, 1), "5Y": (4.2, 1, 1), "10Y": (4.0, 1, 2)}
    trades = [
        (tenor, level + share * move + spread * error, hours)
        for tenor, (level, share, spread) in planted.items()
        for hours, move in path.items()
        for error in noise
    ]
    trades += [("7Y", 4.1 - 0.08 + error, 10.2) for error in (-0.004, 0, 0.001)]
    trades += [("30Y", 3.8, 15.7)] * 2  # too few
    rows = dict(zip(("tenor", "rate_pct", "executed_hours"), zip(*trades, strict=True), strict=True))
    rows["report_id"] = [str(number) for number in range(len(trades))]
    tables.give(raw.swap_trades, rows, date=DAY, reported_date=DAY, action="trade")
    quotes = {"rate_index": ["sofr", "fed_funds"], "tenor": ["2Y", "1W"], "rate_pct": [4.61, 5.33]}
    tables.give(raw.swap_rates, quotes, date=DAY, source="user")
    expected = {
        "tenor": ["1W", "10Y", "2Y", "5Y", "6M", "7Y"],
        "tenor_years": [7 / 365, 10, 2, 5, 0.5, 7],
        "rate_pct": [5.33, 4.0, 4.61, 4.2, 5.3, 4.1],
        "source": ["user", "dtcc", "user", "dtcc", "dtcc", "dtcc"],
        "trade_count": [None, 25, None, 25, 25, 3],
        "dispersion_bp": [None, 0.4, None, 0.2, 0.6, 0.1 / 2 + 0.4 / 2],
        "is_thin": [None, False, None, False, False, True],
    }
    assert_rows(tables.build(market.swap_rates), expected)


@proves(market.cds_spreads)
def test_a_cds_quote_of_a_closed_day_stays_with_its_reason(tables):
    quotes = """
        date, tenor, spread_bp
        2024-03-28, 5Y, 38.5
        2024-03-28, 6M, 17.25
        2024-03-29, 5Y, 39.5"""
    tables.give(raw.cds_spreads, quotes)
    expected = {
        "tenor_years": [5, 0.5, 5],
        "spread_bp": [38.5, 17.25, 39.5],
        "set_aside_reason": [None, None, "the bond market was closed"],
    }
    assert_rows(tables.compute(market.cds_spreads), expected)


@pytest.mark.parametrize(("spike_pct", "set_aside"), [(0.55, []), (0.65, ["sofr 15Y"])])
def test_a_swap_over_60_bp_beyond_both_neighbours_is_a_bad_print(tables, spike_pct, set_aside):
    quotes = {"tenor": ["10Y", "15Y", "20Y"], "rate_pct": [4.0, 4.0 + spike_pct, 3.9]}
    tables.give(raw.swap_rates, quotes, date=DAY, rate_index="sofr", source="user")
    assert tables.compute(market.swap_rates).set_aside_reason.count() == len(set_aside)
    assert tables.gaps(market.swap_rates).subject.tolist() == set_aside
