"""The macros that compound daily returns."""

import datetime as dt

import pytest
from pytest import approx

from models import returns

DAYS = """
    date,       cusip, return_pct, full_price, caveat
    2023-12-27, NOTE,  ,           100,        of an earlier day
    2023-12-28, NOTE,  1,          101,
    2023-12-29, NOTE,  2,          103,        b; a
    2024-01-02, NOTE,  -3,         100,        a
    2024-01-04, NOTE,  ,           100,
    2024-01-05, NOTE,  1,          101,
    2023-12-28, BILL,  ,           99,
    2023-12-29, BILL,  0.5,        0,"""


@pytest.fixture
def ask(tables):
    tables.give(returns.security_returns, DAYS)
    levels = {"date": ["2023-12-28", "2023-12-29", "2024-01-02"], "level": [100, 101, 103.02]}
    tables.give(returns.return_indexes, levels, index_name="20y+", return_pct=[None, 1, 2])
    return lambda query, *parameters: tables._database.connection.execute(query, parameters).fetchall()


@pytest.mark.parametrize(
    ("name", "start", "end", "expected", "caveat"),
    [
        ("NOTE", "2023-12-27", "2024-01-02", 100 * (1.01 * 1.02 * 0.97 - 1), "a; b"),
        ("note", "2023-12-27", "2023-12-28", 1, None),
        ("NOTE", "2023-12-31", "2024-01-02", -3, "a"),
        ("NOTE", "2024-01-04", "2024-01-07", 1, None),
        ("NOTE", "2023-12-28", "2023-12-28", 0, None),
        ("BILL", "2023-12-28", "2024-06-28", 0.5, None),
        ("20Y+", "2023-12-28", "2024-01-02", 3.02, None),
    ],
)
def test_daily_returns_are_compounded_from_close_to_close(ask, name, start, end, expected, caveat):
    found = ask("select return_pct, caveat, reason from period_return(?, ?, ?)", name, start, end)
    assert found == [(approx(expected), caveat, None)]


@pytest.mark.parametrize(
    ("name", "start", "end", "reason"),
    [
        ("NOTE", "2023-12-27", "2024-01-05", "2 of its daily returns are unknown"),
        ("NOTE", "2023-12-26", "2023-12-29", "no price or level at the start"),
        ("NOTE", "2024-01-04", "2024-01-08", "no price at the end, nor since 2024-01-05"),
        ("NOTE", "2023-12-29", "2023-12-28", "the start is after the end"),
        ("NOTE", None, "2023-12-28", "a date is missing"),
        ("BILL", "2023-12-29", "2024-01-05", "no price or level at the start"),
        ("NONE", "2023-12-27", "2023-12-28", "no CUSIP or index of that name"),
    ],
)
def test_an_unknown_return_has_its_reason(ask, name, start, end, reason):
    [(value, why)] = ask("select return_pct, reason from period_return(?, ?, ?)", name, start, end)
    assert (value, reason in why) == (None, True)


def test_the_arguments_may_be_columns_with_the_names_of_ours(ask):
    found = ask(
        """select total_return(cusip, date, end_date)
        from (values ('BILL', date '2023-12-28', date '2023-12-29'), ('NOTE', '2023-12-27', '2023-12-28'))
        as positions (cusip, date, end_date) order by cusip"""
    )
    assert found == [(approx(0.5),), (approx(1),)]


def test_years_run_from_one_last_close_to_the_next_and_a_part_says_so(ask):
    assert ask("select year, start_date, return_pct, caveat from yearly_returns('20y+')") == [
        (2023, dt.date(2023, 12, 28), approx(1), "part of the year, 2023-12-28 to 2023-12-29"),
        (2024, dt.date(2023, 12, 29), approx(2), "part of the year, 2023-12-29 to 2024-01-02"),
    ]


def test_a_year_after_a_hole_keeps_the_part_that_is_known(ask, tables):
    tables.give(
        returns.return_indexes,
        {"date": ["2022-03-01", "2022-03-02"]},
        index_name="20y+",
        level=100,
        return_pct=0,
    )
    assert ask("select year, return_pct from yearly_returns('20y+')") == [
        (2022, 0),
        (2023, approx(1)),
        (2024, approx(2)),
    ]
