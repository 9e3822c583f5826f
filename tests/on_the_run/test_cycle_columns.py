"""Which issues are on the run, their specialness, and its path through the cycle."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats import multivariate

from models import debt, market, on_the_run, richness
from tests.support.proofs import proves
from tests.support.tables import assert_rows

DAY = "2024-06-25"


def give_sales(tables, text, **others):
    tables.give(market.auctions, text, **{"security_type": "note", "price": 99.5} | others)


@proves(market.on_the_run)
def test_the_four_newest_issues_are_ranked_from_their_issue_dates(tables):
    give_sales(
        tables,
        """
        cusip,    auction_date, issue_date, maturity_date, is_reopening, is_small_value
        DEC,      2023-12-27,   2024-01-02, 2028-12-31,    False,        False
        JAN,      2024-01-24,   2024-01-31, 2029-01-31,    False,        False
        FEB,      2024-02-26,   2024-02-29, 2029-02-28,    False,        False
        SEVEN,    2022-03-29,   2022-03-31, 2029-03-31,    False,        False
        SEVEN,    2024-03-26,   2024-04-01, 2029-03-31,    True,         False
        TEST,     2024-04-12,   2024-04-15, 2029-04-15,    False,        True
        APR,      2024-04-24,   2024-04-30, 2029-04-30,    False,        False
        TEN,      2024-02-07,   2024-02-15, 2034-02-15,    False,        False
        TEN,      2024-04-10,   2024-04-15, 2034-02-15,    True,         False
        UNSEEN,   2024-04-11,   2024-04-15, 2054-02-15,    True,         False
        """,
    )
    tips = {
        "cusip": "TIPS",
        "auction_date": "2024-04-18",
        "issue_date": "2024-04-29",
        "maturity_date": "2029-04-15",
    }
    give_sales(tables, tips, security_type="tips", is_reopening=False)
    tables.give(market.prices, {"date": ["2024-04-29", "2024-04-30"], "cusip": "TEN"})
    tables.compute(market.cycles)
    rows = tables.compute(market.on_the_run).query("date >= '2024-04-29'")
    assert_rows(
        rows,
        """
        date,       tenor_years, run_rank, cusip, issue_date
        2024-04-29, 5,           0,        SEVEN, 2024-04-01
        2024-04-29, 5,           1,        FEB,   2024-02-29
        2024-04-29, 5,           2,        JAN,   2024-01-31
        2024-04-29, 5,           3,        DEC,   2024-01-02
        2024-04-29, 10,          0,        TEN,   2024-02-15
        2024-04-30, 5,           0,        APR,   2024-04-30
        2024-04-30, 5,           1,        SEVEN, 2024-04-01
        2024-04-30, 5,           2,        FEB,   2024-02-29
        2024-04-30, 5,           3,        JAN,   2024-01-31
        2024-04-30, 10,          0,        TEN,   2024-02-15
        """,
    )


def test_on_the_run_stops_when_a_newer_issue_is_due_and_unknown(tables):
    give_sales(
        tables,
        """
        cusip, auction_date, issue_date, maturity_date
        JAN,   2024-01-23,   2024-01-31, 2026-01-31
        FEB,   2024-02-26,   2024-02-29, 2026-02-28
        """,
        is_reopening=False,
    )
    tables.give(market.prices, {"date": ["2024-03-27", "2024-04-05"], "cusip": "FEB"})
    assert tables.build(market.on_the_run).date.max() == pd.Timestamp("2024-03-27")
    gap = tables.gaps(market.on_the_run).sort_values("date").iloc[-1]
    assert (gap.date, gap.reason[:20]) == (pd.Timestamp("2024-04-05"), "a newer issue is due")


def test_a_bond_of_thirty_and_a_quarter_years_goes_on_the_run(tables):
    sale = {"auction_date": "2000-02-10", "issue_date": "2000-02-15", "maturity_date": "2030-05-15"}
    give_sales(tables, sale, cusip="912810FM5", security_type="bond")
    tables.give(market.prices, {"date": "2000-02-15", "cusip": "912810FM5"})
    assert_rows(tables.build(market.on_the_run), {"tenor_years": 30, "cusip": "912810FM5"})


@proves(on_the_run.repo_specialness)
def test_a_special_rate_is_set_against_the_last_sofr_and_outranks_a_fee(tables):
    rates = {"date": ["2024-06-21", "2024-06-24", "2024-06-24"], "rate_type": ["sofr", "sofr", "tgcr"]}
    tables.give(market.repo_rates, rates | {"rate_pct": [5.35, 5.31, 5.29]})
    tables.give(market.special_repo, {"date": [DAY, "2024-07-02"], "special_rate_pct": 4.9}, cusip="912A")
    tables.give(market.securities_lending, {"date": DAY, "cusip": "912A", "accepted_usd": 2e8, "fee_pct": 0.3})
    expected = {"date": DAY, "specialness_bp": 531 - 490, "source": "special_repo", "is_borrowed": None}
    assert_rows(tables.compute(on_the_run.repo_specialness), expected)
    assert "load SOFR" in tables.gaps(on_the_run.repo_specialness).set_index("date").reason["2024-07-02"]


@pytest.mark.parametrize(
    ("day", "minimum_bp"), [("2003-06-25", 100), ("2003-06-26", 75), ("2008-12-18", 1), ("2009-04-08", 5)]
)
def test_a_fee_counts_above_the_minimum_of_its_day(tables, day, minimum_bp):
    tables.give(market.securities_lending, {"date": day, "cusip": "912A", "accepted_usd": 2e8, "fee_pct": 1.7})
    assert_rows(tables.compute(on_the_run.repo_specialness), {"specialness_bp": 170 - minimum_bp})
    assert "means too high" in tables.gaps(on_the_run.repo_specialness).reason.item()


def test_an_issue_that_was_offered_and_not_borrowed_counts_as_zero(tables):
    listed = """
        cusip,        accepted_usd, fee_pct, holdings_usd, available_usd
        912LENT,      2e8,          0.17,    4e9,          3e9
        912AT_FLOOR,  2e8,          0.05,    4e9,          3e9
        912NO_FEE,    2e8,          ,        4e9,          3e9
        912REFUSED,   0,            ,        4e9,          3e9
        912ALL_OUT,   0,            ,        4e9,          0
        912NOT_HELD,  0,            ,        0,            0
        912NO_AMOUNT, 0,            ,        0,            0
        313AGENCY,    2e8,          0.4,     4e9,          3e9
        """
    tables.give(market.securities_lending, listed, date=DAY)
    held = ["912LENT", "912ALL_OUT", "912NO_AMOUNT", "912NO_BIDS", "912MATURED"]
    tables.give(debt.fed_holdings, {"cusip": held}, date="2024-06-15", par_usd=4e9)
    tables.give(
        debt.fed_holdings, {"cusip": ["912SOLD", "912LATER"], "date": ["2024-06-14", "2024-06-26"]}, par_usd=4e9
    )
    tables.give(market.securities, {"cusip": "912MATURED", "maturity_date": DAY})
    sales = {"cusip": ["912NEW", "912PASSED", "912UNISSUED"], "soma_accepted_usd": [5e9, 0, 5e9]}
    give_sales(tables, sales | {"issue_date": [DAY, DAY, "2024-06-26"]}, auction_date="2024-06-20")
    assert_rows(
        tables.compute(on_the_run.repo_specialness),
        """
        cusip,        specialness_bp, is_borrowed
        912AT_FLOOR,  0,              True
        912LENT,      12,             True
        912NEW,       0,              False
        912NO_AMOUNT, 0,              False
        912NO_BIDS,   0,              False
        912REFUSED,   0,              False
        """,
    )
    assert_rows(tables.gaps(on_the_run.repo_specialness), {"subject": "912NO_FEE"})


@proves(on_the_run.benchmark_convenience)
def test_each_benchmark_has_its_own_richness(tables):
    sales = """
        cusip, security_term, issue_date
        B13,   13-Week,       2024-06-20
        OLD13, 13-Week,       2024-06-17
        NEXT,  13-Week,       2024-06-27
        B26,   26-Week,       2024-06-20
        B52,   52-Week,       2024-05-30
        B4,    4-Week,        2024-06-25
        """
    give_sales(tables, sales, security_type="bill", auction_date="2024-05-28")
    tables.give(market.on_the_run, {"run_rank": [0, 1], "cusip": ["N10", "OLD10"]}, date=DAY, tenor_years=10)
    cusips = ["N10", "B52", "B13", "B26", "OLD13", "NEXT", "B4", "OLD10"]
    plain, adjusted = [-31.0, 2.5, 6.0, 4.5, 1, 2, 3, 4], [-9.0, 14.5, 17.0, 15.5, 5, 6, 7, 8]
    measures = {"cusip": cusips, "richness_bp": plain, "credit_adjusted_richness_bp": adjusted}
    tables.give(richness.richness, measures, date=DAY)
    expected = {"tenor": ["10Y", "1Y", "3M", "6M"], "tenor_years": [10, 1, 0.25, 0.5], "cusip": cusips[:4]}
    expected |= {"convenience_bp": plain[:4], "credit_adjusted_richness_bp": adjusted[:4]}
    assert_rows(tables.compute(on_the_run.benchmark_convenience), expected)


def test_a_weekly_bill_is_no_benchmark_once_a_newer_one_is_overdue(tables):
    sales = {"cusip": ["B13", "B26"], "security_term": ["13-Week", "26-Week"]}
    give_sales(tables, sales | {"issue_date": ["2024-06-13", "2024-06-20"]}, auction_date="2024-06-10")
    tables.give(richness.richness, {"cusip": ["B13", "B26"]}, date=DAY, richness_bp=4.0)
    assert_rows(tables.compute(on_the_run.benchmark_convenience), {"tenor": "6M"})


# Six cycles of eight market days, from four before an issue to three after it.
DAYS = pd.bdate_range("2024-04-22", "2024-06-28", freq="C", holidays=["2024-05-27", "2024-06-19"])
PATHS = np.random.default_rng(7).uniform(1, 9, (6, 8)).round(2) + np.arange(8)


def give_cycles(tables):
    starts = {"cusip": list("ABCDEF"), "issue_date": DAYS[4::8], "announcement_date": DAYS[2::8]}
    tables.give(market.cycles, starts, tenor_years=5, is_doubtful=False)


@proves(
    on_the_run.auction_cycle,
    "tenor_years event_day mean_bp q1_bp median_bp q3_bp standard_error_bp cycle_count",
)
@proves(on_the_run.auction_cycle, "flat_f_stat flat_p_value")
def test_the_cycle_is_summed_up_by_market_day_from_each_anchor(tables):
    give_cycles(tables)
    tables.give(
        on_the_run.convenience_yields, {"date": DAYS, "convenience_yield_bp": PATHS.ravel()}, tenor_years=5
    )
    rows = tables.compute(on_the_run.auction_cycle)
    # The four stretches are of two days each.
    flat = multivariate.test_mvmean(np.diff(PATHS.reshape(6, 4, 2).mean(axis=2)))
    q1, median, q3 = np.percentile(PATHS, [25, 50, 75], axis=0)
    expected = {"tenor_years": 5, "event_day": range(-4, 4), "cycle_count": 6, "borrowed_share_pct": None}
    expected |= {"mean_bp": PATHS.mean(axis=0), "standard_error_bp": stats.sem(PATHS)}
    expected |= {"q1_bp": q1, "median_bp": median, "q3_bp": q3}
    expected |= {"flat_f_stat": flat.statistic, "flat_p_value": flat.pvalue}
    assert_rows(rows.query("event_anchor == 'issue'"), expected)
    announced = rows.query("event_anchor == 'announcement' and event_day == 0")
    assert_rows(announced, {"measure": "convenience_yield", "mean_bp": PATHS[:, 2].mean()})


@proves(on_the_run.auction_cycle, "borrowed_share_pct")
def test_mean_specialness_counts_the_days_on_which_nobody_borrowed(tables):
    give_cycles(tables)
    days = DAYS[5::8]  # the day after each issue
    tables.give(market.on_the_run, {"date": days}, tenor_years=5, run_rank=0, cusip="912NEW")
    tables.give(market.on_the_run, {"date": days}, tenor_years=5, run_rank=1, cusip="912OLD")
    tables.give(market.securities_lending, {"date": days}, cusip="912OLD", accepted_usd=1e8, fee_pct=0.9)
    lent = {"date": days[:2], "fee_pct": [0.35, 0.15]}
    tables.give(market.securities_lending, lent, cusip="912NEW", accepted_usd=1e8)
    # The Fed holds the new issue in five of the six cycles.
    tables.give(debt.fed_holdings, {"date": days[:5] - pd.Timedelta(days=1)}, cusip="912NEW", par_usd=4e9)
    tables.compute(on_the_run.repo_specialness)
    expected = {"event_day": 1, "mean_bp": (30 + 10) / 5, "cycle_count": 5, "borrowed_share_pct": 100 * 2 / 5}
    assert_rows(tables.compute(on_the_run.auction_cycle).query("event_anchor == 'issue'"), expected)


def test_special_repo_rates_have_no_share_borrowed(tables):
    give_cycles(tables)
    tables.give(market.on_the_run, {"date": DAYS[4], "tenor_years": 5, "run_rank": 0, "cusip": "A"})
    tables.give(on_the_run.repo_specialness, {"date": DAYS[4], "cusip": "A", "specialness_bp": 14.0})
    expected = {"event_day": [2, 0], "mean_bp": 14, "standard_error_bp": None, "borrowed_share_pct": None}
    assert_rows(tables.compute(on_the_run.auction_cycle), expected)
