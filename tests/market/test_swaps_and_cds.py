"""Swap rates from trades, and quotes that are set aside."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from models import bonds, curves, market, raw, richness
from pricing.quote_screens import bad_prints
from tests.market.files import give_file, give_folder
from tests.support.publishers import trade, zipped_trades
from tests.support.tables import assert_rows


@pytest.mark.parametrize(
    ("day", "index", "tenor", "why"),
    [
        ("2019-01-21", "sofr", "15M", "closed"),
        ("2022-07-04", "sofr", "13M", "closed"),
        ("2020-03-16", "sofr", "21M", "bad print"),
        ("2022-09-15", "fed_funds", "15Y", "bad print"),
    ],
)
def test_bad_quotes_are_set_aside(real, day, index, tenor, why):
    assert why in real.value(
        "select set_aside_reason from swap_rates where date = ? and rate_index = ? and tenor = ?",
        day,
        index,
        tenor,
    )


def test_a_bad_print_and_an_odd_price_are_set_aside(tables, small, small_files):
    day = "2024-04-02"
    cusip = small.value("select cusip from on_the_run where date = ? and tenor_years = 5 and run_rank = 3", day)
    tables.give(market.securities, small.frame("from securities"))
    prices = small.frame("from prices where date = ?", day)
    tables.give(market.prices, prices, clean_price=prices.clean_price.mask(prices.cusip == cusip, 59.95))
    give_folder(tables, small_files / "swaps")
    give_file(
        tables, f"date,rate_index,tenor,rate_pct\n{day},sofr,4Y,7.5\n2024-03-29,sofr,4Y,4.1\n", load_id=99
    )
    tables.compute(bonds.bond_analytics)
    assert tables.gaps(bonds.bond_analytics).query("reason.str.contains('odd price')").subject.tolist() == [
        cusip
    ]
    found = tables.build(richness.richness).set_index("cusip").richness_bp
    others = small.rows("select cusip, richness_bp from richness where date = ? and cusip != ?", day, cusip)
    assert found.to_dict() == approx(dict(others), abs=0.3)
    aside = tables.read(market.swap_rates).dropna(subset="set_aside_reason")
    assert_rows(aside, {"date": ["2024-03-29", day], "tenor": "4Y"})
    assert aside.set_aside_reason.str[:11].tolist() == ["the bond ma", "a bad print"]


def test_dtcc_trades_reduce_to_a_par_rate(tables):
    day = "2024-04-02"

    def amendment(number, original, action, rate, reported):
        identifier = f"{5_000_000_000 + original}000000201"
        return trade(
            number,
            day,
            "5Y",
            rate,
            action_type=action,
            event_type="",
            original_dissemination_identifier=identifier,
            event_timestamp=reported,
        )

    not_at_par = [
        {"cleared": "N"},
        {"package_indicator": "TRUE"},
        {"non_standardized_term_indicator": "TRUE"},
        {"other_payment_amount": "12000.5"},
        {"event_type": "NOVA"},
        {"action_type": "MODI"},
        {"effective_date": "2024-06-19", "expiration_date": "2029-06-19"},
        {"expiration_date": "2029-04-20"},
        {"upi_underlier_name": "USD-Federal Funds-OIS Compound"},
        {"upi_fisn": "NA/Swap OIS EUR"},
    ]
    reports = [
        *(trade(number, day, "5Y", rate) for number, rate in enumerate([4.00, 4.01, 9.0, 9.5])),
        trade(4, day, "5Y", 0, fixed_rate_leg_1="", fixed_rate_leg_2="0.0402"),
        *(trade(10 + number, day, "5Y", 8.0, **changes) for number, changes in enumerate(not_at_par)),
        *(trade(30 + number, day, "2Y", rate) for number, rate in enumerate([4.4, 4.5, 4.9])),
        *(trade(40 + number, day, "10Y", 4.0) for number in range(2)),
        *(trade(50 + number, day, "1Y", 5.0) for number in range(3)),
    ]
    next_day = [
        amendment(60, 2, "CORR", 7.0, "2024-04-03T10:00:00Z"),
        amendment(61, 60, "CORR", 4.03, "2024-04-03T11:00:00Z"),
        amendment(62, 3, "EROR", 9.5, "2024-04-03T10:00:00Z"),
    ]
    give_file(tables, f"date,rate_index,tenor,rate_pct\n{day},sofr,12M,4.9\n")
    give_file(tables, zipped_trades(reports), "first.zip", load_id=2)
    give_file(tables, zipped_trades(next_day), "second.zip", load_id=3)
    expected = """
        tenor, rate_pct, source, trade_count
        1Y, 4.9, user,
        2Y, 4.5, dtcc, 3
        5Y, 4.015, dtcc, 4"""
    assert_rows(tables.build(market.swap_rates), expected)


def test_every_tenor_is_brought_to_the_close(tables):
    day, levels = "2024-04-02", {"1M": 5.3, "5Y": 4.2, "7Y": 4.1, "10Y": 4.0}
    # The market rises 8 bp from the morning to 3:40 pm, and goes on after 4. Only the morning has 7-year swaps.
    rise = {"13:10:00": -0.08, "16:10:00": -0.03, "19:40:00": 0, "20:10:00": 0.05, "20:40:00": 0.06}
    sales = [
        (tenor, level + move * (1 / 24 if tenor == "1M" else 1), time)
        for tenor, level in levels.items()
        for time, move in rise.items()
        if tenor != "7Y" or move == -0.08
    ]
    reports = [trade(number, day, *sale) for number, sale in enumerate(sales * 5)]
    give_file(tables, zipped_trades(reports), "day.zip")
    found = tables.build(market.swap_rates).set_index("tenor")
    assert found.rate_pct.to_dict() == approx(levels, abs=1e-4)
    assert found.query("is_thin").index.tolist() == ["7Y"]


def test_real_trades_give_the_vendors_curve(tables, reference):
    give_folder(tables, reference / "dtcc")
    found = tables.build(market.swap_rates).query("1 <= tenor_years <= 30").astype({"date": str})
    both = found.merge(pd.read_csv(reference / "market" / "swaps" / "sofr_ois.csv"), on=["date", "tenor"])
    assert both.groupby("date").size().min() >= 12
    assert both.date.nunique() == 2
    assert both.rate_pct_x.tolist() == approx(both.rate_pct_y.tolist(), abs=0.03)
    assert found[found.date == "2025-12-31"].is_thin.all()  # the market closed at 2 pm


@pytest.mark.slow
def test_a_late_cancellation_counts_whichever_file_comes_first(empty, write):
    empty = empty.only("swap_rates")
    reports = [trade(number, "2024-04-02", "5Y", rate) for number, rate in enumerate([4.0, 4.1, 4.2, 9.0])]
    cancellation = dict.fromkeys(reports[0], "") | {
        "Dissemination Identifier": "77",
        "Original Dissemination Identifier": reports[3]["Dissemination Identifier"],
        "Action type": "EROR",
        "Event timestamp": "2025-02-03T10:00:00Z",
    }
    trades, late = write("april.zip", zipped_trades(reports)), write("late.zip", zipped_trades([cancellation]))
    for command, file, rates in (
        ("load", late, []),
        ("load", trades, [(4.1, 3)]),
        ("withdraw", late, [(4.15, 4)]),
        ("load", late, [(4.1, 3)]),
    ):
        empty.run(command, file)
        assert empty.rows("select rate_pct, trade_count from swap_rates") == rates


def test_stale_cds_quotes_and_a_floored_hazard_are_recorded(tables):
    days = pd.bdate_range("2024-01-02", "2024-03-15").strftime("%Y-%m-%d")
    tables.give_curve("treasury_par", ["2023-06-01", *days], 4.5)
    tables.give(raw.cds_spreads, {"date": days}, tenor="5Y", spread_bp=20)
    tables.give(raw.cds_spreads, {"tenor": ["1Y", "2Y"], "spread_bp": [100, 30]}, date="2023-06-01")
    hazards = tables.build(curves.credit_curves)
    stale = tables.read(market.cds_spreads).query("set_aside_reason.str.startswith('stale', na=False)")
    assert stale.date.min() <= pd.Timestamp("2024-02-02")
    assert pd.Timestamp("2024-01-19") < hazards.date.max() <= pd.Timestamp("2024-02-01")
    assert_rows(
        hazards.query("date < '2024-01-01' and tenor_years == 2"), {"hazard_rate_pct": 0, "is_floored": True}
    )
    assert "floored" in " ".join(tables.gaps(curves.credit_curves).reason)


def test_an_old_bonds_low_bid_is_set_aside_and_true_crisis_moves_are_kept(real):
    assert real.rows("from richness where date = '2022-07-14' and cusip = '912810EM6'") == []
    # The bills due at the debt limit in 2023, and the swaps on the days of the largest cuts and falls.
    assert (
        real.rows(
            "from meta.gaps join securities on subject = cusip where security_type = 'bill' and reason like 'set aside%'"
        )
        == []
    )
    assert (
        real.rows(
            """from swap_rates where date in ('2020-03-03', '2020-03-09', '2020-03-16', '2023-03-13')
        and tenor in ('1M', '3M', '1Y', '5Y', '10Y', '30Y') and set_aside_reason is not null"""
        )
        == []
    )


def test_a_small_kink_between_monthly_swaps_is_a_bad_print():
    years = np.arange(6, 25) / 12
    quotes = (400 - 30 * years - 5 * (years == 1.75))[None]
    day = np.array(["2024-04-01"], "datetime64[D]")
    assert years[bad_prints(day, years, quotes, are_swaps=True)[0]].tolist() == [1.75]
