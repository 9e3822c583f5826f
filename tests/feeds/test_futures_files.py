"""A user's futures prices."""

import json

import pytest

from dagster_project.errors import RefusedError
from models import raw
from tests.support.reading import frame, lines, reading, refusal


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


BARS = lines("Date,Open,High,Low,Close,Volume", "2024-10-15 00:00:00-04:00,114.25,114.5,114,114.109375,45000")
CME_ROW = {"month": "DEC 24", "open": "114'080", "last": "114'040B", "change": "-'035", "settle": "114'035"}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (BARS, {"name": "ZNZ24.CBT.csv"}),
        (BARS, {"ticker": "TYZ4"}),
        (lines("Price,Close,Volume", "Ticker,ZNZ24.CBT,ZNZ24.CBT", "Date,,", "2024-10-15,114.109375,9000"), {}),
        (lines("Ticker,ZNZ24.CBT,ZNZ24.CBT", "Price,Open,Close", "Date,,", "2024-10-15,114.25,114.109375"), {}),
        (
            lines(
                'Time,Open,High,Low,Last,Change,%Chg,Volume,"Open Int"',
                "10/15/2024,114-080,114-160,114-000,114-035,-0-045,-0.12%,45000,4700000",
                '"Downloaded from Barchart.com as of 10-21-2024 08:15am CDT"',
            ),
            {"name": "znz24_price-history-10-21-2024.csv"},
        ),
        (lines("Symbol,Last,Time", "ZNZ24,114-035s,10/15/24"), {"name": "watchlist-10-21-2024.csv"}),
        (
            lines(
                "10-Year T-Note Futures - Settlements", '"Trade date: Tuesday, 15 Oct 2024"', ",".join(CME_ROW)
            )
            + lines(",".join(CME_ROW.values())),
            {},
        ),
        (
            json.dumps(
                {
                    "settlements": [CME_ROW, dict.fromkeys(CME_ROW, "") | {"month": "Total"}],
                    "dsHeader": "10-Year T-Note Futures",
                    "tradeDate": "10/15/2024",
                }
            ),
            {},
        ),
        (
            lines(
                "BizDt,Sym,ID,StrkPx,SecTyp,MMY,MatDt,SettlePrice",
                "2024-10-15,ZN,21,,FUT,202412,2024-12-19,114.109375",
                "2024-10-15,ZN,21,114,OOF,202412,2024-11-22,1.25",
                "2024-10-15,ZC,C,,FUT,202412,2024-12-13,201.25",
            ),
            {},
        ),
    ],
)
def test_the_usual_downloads(content, options):
    assert quotes(content, **options) == {("TY", "2024-12", 114.109375)}
    assert frame(content, **options).date.astype(str).tolist() == ["2024-10-15"]


def test_yfinance_with_two_contracts():
    content = lines("Price,Close,Close,Open,Open", f"Ticker{',UBZ24.CBT,ZNZ24.CBT' * 2}", "Date,,,,")
    assert quotes(content + "2024-10-15,130.5,114.5,131,115\n") == {
        ("UB", "2024-12", 130.5),
        ("TY", "2024-12", 114.5),
    }


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (BARS, "ZN=F.csv"),
        (lines("Price,Close", "Ticker,ZN=F", "Date,", "2024-10-15,114.5"), "file.csv"),
        (lines("date,symbol,close", "2024-10-15,ZN1!,114.5"), "file.csv"),
    ],
)
def test_a_rolling_series_is_refused_as_that(content, name):
    assert "rolling series" in refusal(content, name)


def test_bars_of_no_named_contract_are_refused_with_the_option():
    assert "--ticker ZNZ24" in refusal(BARS)


@pytest.mark.parametrize("suffix", [" Comdty", ""])
def test_a_terminals_ub_is_the_buxl(suffix):
    header = lines(f",UBZ4{suffix},WNZ4{suffix}", "Dates,PX_LAST,PX_LAST")
    [columns] = reading(header + "2024-10-15,136.5,130.5\n").rows.values()
    assert (columns["contract"].tolist(), columns["price"].tolist()) == (["UB"], [130.5])
