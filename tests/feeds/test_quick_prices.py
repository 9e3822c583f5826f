"""The quick reader of FedInvest's files gives what the general one gives, or leaves the file to it."""

import datetime as dt
import random

import pandas as pd
import pytest

from dagster_project.errors import RefusedError
from dagster_project.feeds.publishers.fedinvest_quick import closing_prices
from dagster_project.feeds.reading.cells import check_digit
from tests.support.reading import reading

NAME, DAY = "securityprice_2024-04-02.csv", dt.date(2024, 4, 2)
KINDS = ["MARKET BASED BILL", "MARKET BASED NOTE", "MARKET BASED BOND", "MARKET BASED FRN", "TIPS"]
ROWS = [
    [
        f"912828{n:02}{check_digit(f'912828{n:02}')}",
        KINDS[n % 5],
        f"0.0{n}75",
        f"05/{n % 28 + 1:02}/{2025 + n}",
        "05/15/2025" if n == 12 else "",
        "0.000000",
        f"99.{n}0000",
        f"99.{n}1250",
    ]
    for n in range(10, 70)
]
FAULTS = [
    "",
    "0.000000",
    "4.25",
    "0.3",
    "-1.0",
    "301.0",
    "02/30/2030",
    "15/05/2030",
    "01/02/2020",
    "05/15/2150",
]
FAULTS += ["912828109", ROWS[0][0], ROWS[0][0].lower(), "STRIPS", "n/a", "99-16", '"99.5"', "1,2"]


def as_file(rows):
    return "".join(",".join(row) + "\r\n" for row in rows).encode()


def assert_read_alike(content, name, monkeypatch):
    def outcome():
        try:
            result = reading(content, name)
        except RefusedError as error:
            return str(error)
        frames = [pd.DataFrame(columns).sort_index(axis=1) for columns in result.rows.values()]
        return [(rows.to_csv(), rows.dtypes.tolist()) for rows in frames], result.notes, result.rejections

    quick = outcome()
    with monkeypatch.context() as patch:
        patch.setattr("dagster_project.feeds.file_reader.closing_prices", lambda content, day: None)
        assert quick == outcome()


def test_a_spotless_file_is_read_quickly_and_alike(monkeypatch):
    assert closing_prices(as_file(ROWS), DAY)["clean_price"][:2].tolist() == [99.10125, 99.11125]
    for name in (NAME, "securityprice_2024-03-29.csv", "securityprice_2030-04-02.csv", "prices.csv"):
        assert_read_alike(as_file(ROWS), name, monkeypatch)
    assert_read_alike(as_file(ROWS)[:-4], NAME, monkeypatch)


@pytest.mark.parametrize("column", range(8))
def test_any_fault_in_any_column_is_read_alike(column, monkeypatch):
    for fault in FAULTS:
        rows = [list(row) for row in ROWS]
        random.Random(fault).choice(rows[1:])[column] = fault
        assert_read_alike(as_file(rows), NAME, monkeypatch)


def test_real_files_are_read_quickly_and_alike(reference, monkeypatch):
    files = [sorted((reference / years / "prices").rglob("*.csv*"))[::40] for years in ("market", "history")]
    for file in (*files[0], *files[1]):
        assert_read_alike(file.read_bytes(), file.name, monkeypatch)
