"""A user's futures prices."""

import pytest

from dagster_project.errors import RefusedError
from models import raw
from tests.support.reading import frame, reading


def quotes(content, **options):
    rows = frame(content, **options)
    return set(zip(rows.contract, rows.delivery_month.dt.strftime("%Y-%m"), rows.price, strict=True))


@pytest.mark.parametrize(
    "content",
    [
        "date,contract,delivery_month,price\n2024-10-01,TY,2024-12,114.109375\n",
        "date,contract,delivery_month,price\n2024-10-01,zn,12/1/2024,114'035\n",
        "Trade Date;Contract;Month;Settle\n2024-10-01;TY;DEC 24;114,109375\n",
        "date,contract,month,last\n2024-10-01,TY,202412,114-03+\n",
        "date,symbol,close,volume\n2024-10-01,TYZ4,114-035,100\n",
        "date,ticker,px_last\n2024-10-01,ZNZ24,114.109375\n",
        "DATE,TYZ4\n2024-10-01,114.109375\n",
        ",TYZ4 Comdty,,ESZ4 Index\nDates,PX_VOLUME,PX_LAST,PX_LAST\n2024-10-01,50000,114.109375,5700\n",
        "TYZ4 Comdty,\n2024-10-01,114.109375\n",
    ],
)
def test_one_price_in_many_forms(content):
    assert quotes(content) == {("TY", "2024-12", 114.109375)}


def test_cmes_last_digit_and_short_years():
    content = (
        "date,contract,price\n2019-11-01,ZTZ9,107'212\n2019-11-01,WNH0,189'000\n2019-11-01,Z3NM20,110'018\n"
    )
    assert quotes(content) == {
        ("TU", "2019-12", 107 + 21.25 / 32),
        ("UB", "2020-03", 189),
        ("Z3N", "2020-06", 110 + 1.875 / 32),
    }


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("ES,2024-12,110", "is not a Treasury futures contract"),
        ("TY,2024-11,110", "is not for March, June"),
        ("TYZ4,2025-03,110", "is not the month that the contract's code names"),
        ("TYH4,,110", "did not trade that day"),
        ("TY,,110", "has no delivery_month"),
        ("TY,2024-12,110'034", "a digit that CME does not use"),
        ("TY,2024-12,1.1", "is outside 40 to 300"),
    ],
)
def test_a_bad_row_is_rejected_with_its_cause(row, reason):
    result = reading(f"date,contract,delivery_month,price\n2024-10-01,FV,2024-12,110\n2024-10-01,{row}\n")
    assert result.row_count == 1
    assert reason in result.rejections[0].reason


def test_what_cannot_be_known_is_refused():
    with pytest.raises(RefusedError, match="TY1 Comdty names no delivery month"):
        reading("Dates,TY1 Comdty\n2024-10-01,114.5\n")
    rows = (
        f"2024-10-0{day},TYZ4,114.{ticks}\n" for day, ticks in enumerate(["035", "10", "16", "215", "3"], 1)
    )
    content = "date,contract,price\n" + "".join(rows)
    with pytest.raises(RefusedError, match="--prices-as 32nds"):
        reading(content)
    assert {price for *_, price in quotes(content, prices_as="32nds")} == {
        114 + ticks / 32 for ticks in (3.5, 10, 16, 21.5, 30)
    }


def test_a_country_code_is_no_contract():
    assert list(reading("date,ticker,tenor,value\n2024-10-01,US,5Y,40\n", "cds.csv").rows) == [raw.cds_spreads]
