import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

from pricing import BOND_MARKET, FEDERAL_RESERVE, SOFR, add_months


@pytest.mark.parametrize(
    ("day", "market", "sofr", "payments"),
    [
        ("2024-03-29", False, False, True),
        ("2021-04-02", True, False, True),
        ("2023-04-07", True, False, True),
        ("2021-06-18", True, True, True),
        ("2021-12-31", True, True, True),
        ("2021-12-24", False, False, True),
        ("2022-06-20", False, False, False),
        ("2018-12-05", False, False, True),
    ],
)
def test_the_three_calendars_differ(day, market, sofr, payments):
    assert [calendar.is_open(day)[0] for calendar in (BOND_MARKET, SOFR, FEDERAL_RESERVE)] == [
        market,
        sofr,
        payments,
    ]


@pytest.mark.parametrize(
    ("ours", "market"), [(SOFR, ql.UnitedStates.SOFR), (FEDERAL_RESERVE, ql.UnitedStates.FederalReserve)]
)
def test_holidays_match_quantlib(ours, market):
    theirs = ql.UnitedStates(market).businessDayList(ql.Date(1, 1, 2018), ql.Date(31, 12, 2080))
    assert ours.days("2018-01-01", "2080-12-31").astype(str).tolist() == [day.ISO() for day in theirs]


def test_business_days_count_from_a_closed_day():
    assert BOND_MARKET.add_days("2024-03-30", 1) == np.datetime64("2024-04-01")
    assert BOND_MARKET.add_days("2024-03-30", -1) == np.datetime64("2024-03-28")


def test_month_ends_stay_month_ends():
    moved = add_months(["2025-02-28", "2024-02-28", "2024-08-30"], [6, 6, -6])
    assert moved.astype(str).tolist() == ["2025-08-31", "2024-08-28", "2024-02-29"]


@pytest.mark.parametrize("has_blank", [False, True])
def test_a_long_column_moves_as_pandas_moves_it(has_blank):
    days = pd.date_range("1969-11-01", "1972-03-31").repeat(3).append(pd.DatetimeIndex([None] * has_blank))
    moved = add_months(days, 13, keep_month_end=False)
    known = days.notna()
    assert (moved[known] == (days[known] + pd.DateOffset(months=13))).all()
    assert np.isnat(moved[~known]).all()
