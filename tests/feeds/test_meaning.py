"""Only what a file is known to hold is read: its columns, its rows and the convention of its numbers."""

import io
import re
import shlex

import openpyxl
import pandas as pd
import pytest
from pytest import approx

from tests.support.reading import frame, lines, reading, refusal

NOTE, OTHER_NOTE, BILL = "91282CJZ5", "91282CJW2", "912797LB1"


def quotes(result):
    """Each row's labels and value, whatever its table."""
    names = ("rate_index", "tenor", "rate_pct", "spread_bp", "par_yield_pct")
    return {
        row
        for columns in result.rows.values()
        for row in zip(*(columns[name].tolist() for name in names if name in columns), strict=True)
    }


@pytest.mark.parametrize(
    "stranger",
    [
        "EUSA7 Curncy",
        "BPSWS7 Curncy",
        "US0006M Index",
        "GDBR7 Index",
        "USGG7YR Index",
        "USDJPYV6M Curncy",
        "SPAIN CDS USD SR 7Y D14 Corp",
        "Euribor 6M",
        "Term SOFR 6M",
        "Japan swap 7Y",
        "UK inflation swap 7Y",
        "US YoY inflation swap 7Y",
        "Breakeven 7Y",
    ],
)
def test_a_column_is_never_taken_for_what_its_neighbours_are(stranger):
    header = f"Date,USOSFR2 Curncy,{stranger},US CDS EUR SR 1Y D14 Corp"
    result = reading(lines(header, "2023-05-08,3.9,2.7,160", "2023-05-09,3.9,2.7,160"))
    assert quotes(result) == {("sofr", "2Y", 3.9), ("1Y", 160)}
    assert result.notes == [f"columns not read: {stranger}"]


def test_inflation_swaps_are_never_taken_as_sofr():
    content = lines("Date,USSWIT5 Curncy,US inflation swap 30Y", "2023-05-08,2.4,2.3")
    for options in ({}, {"feed": "swaps", "index": "sofr"}):
        assert quotes(reading(content, **options)) == {("cpi", "5Y", 2.4), ("cpi", "30Y", 2.3)}
    plain = lines("date,tenor,rate", "2023-05-08,5Y,2.4")
    for name, options in (("inflation_swaps.csv", {}), ("cpi.csv", {"index": "cpi"})):
        assert quotes(reading(plain, name, **options)) == {("cpi", "5Y", 2.4)}
    assert "'inflation'" in refusal(plain, name="inflation_swaps.csv", index="sofr")
    assert "'uk'" in refusal(plain, name="uk_inflation_swaps.csv")
    assert quotes(reading(lines("date,tenor,rate,index", "2023-05-08,5Y,2.4,USCPI"))) == {("cpi", "5Y", 2.4)}


@pytest.mark.parametrize("index", ["libor_3m", "USD LIBOR 3M"])
def test_a_swaps_index_may_be_a_fixing(index):
    assert quotes(reading(lines("date,index,tenor,rate", f"2019-05-08,{index},5Y,2.3"))) == {
        ("libor_3m", "5Y", 2.3)
    }


def test_the_user_can_say_what_a_column_is():
    content = lines("Date,ACME7 Curncy,Other", "2023-05-08,3.2,9")
    assert "--column 'SOFR swap 10Y=" in refusal(content)
    result = reading(content, columns={"SOFR swap 7Y": "ACME7 Curncy"})
    assert (quotes(result), result.notes) == ({("sofr", "7Y", 3.2)}, ["columns not read: Other"])


@pytest.mark.parametrize(
    ("column", "ours", "other"),
    [
        ("Country", "US", "FR"),
        ("Reference Entity", "United States of America", "US Steel"),
        ("ticker", "USGB", "IBM"),
        ("Ccy", "EUR", "JPY"),
        ("Tier", "SNRFOR", "SUBLT2"),
        ("quote_type", "par spread", "upfront"),
    ],
)
def test_a_column_that_changes_a_rows_meaning_is_honoured(column, ours, other):
    header, foreign = f"date,{column},tenor,spread_bp", f"2023-05-08,{other},3Y,25"
    result = reading(lines(header, foreign, f"2023-05-08,{ours},5Y,70"))
    assert quotes(result) == {("5Y", 70)}
    assert f"whose {column} is {other!r}" in result.notes[0]
    assert f"column {column!r} says {other!r}" in refusal(lines(header, foreign))


def test_an_unknown_column_that_divides_the_rows_is_named_with_the_option_that_chooses():
    content = lines("date,Doc Clause,tenor,spread_bp", "2023-05-08,CR,5Y,61", "2023-05-08,CR14,5Y,70")
    assert shlex.split(refusal(content).partition("--where")[2]) == ["Doc Clause=CR"]
    assert quotes(reading(content, where={"Doc Clause": "cr14"})) == {("5Y", 70)}
    assert "holds 'CR', 'CR14'" in refusal(content, where={"Doc Clause": "MM"})


def test_bids_and_asks_in_rows_of_their_own_give_the_mid():
    content = lines("date,cusip,side,price", f"2024-06-03,{NOTE},Bid,96.5", f"2024-06-03,{NOTE},Ask,96.75")
    assert frame(content).clean_price.tolist() == [96.625]


@pytest.mark.parametrize(
    ("header", "cell", "options", "settles"),
    [
        ("remark", "", {}, "2024-06-10"),
        ("remark", "", {"settlement": "same-day"}, "2024-06-07"),
        ("Settle Date", "2024-06-11", {}, "2024-06-11"),
    ],
)
def test_settlement_is_by_column_or_option(header, cell, options, settles):
    rows = frame(lines(f"date,cusip,{header},price", f"2024-06-07,{NOTE},{cell},96.55"), **options)
    assert rows.settlement_date.tolist() == [pd.Timestamp(settles)]


def test_discount_rates_are_refused_until_the_user_or_the_header_says_so():
    def bill(header):
        return lines(f"date,cusip,maturity,{header}", f"2024-06-03,{BILL},2024-09-02,5.2")

    assert "--prices-as discount or --prices-as yield" in refusal(bill("price"))
    for rows in (frame(bill("price"), prices_as="discount"), frame(bill("discount rate"))):
        assert rows.clean_price.tolist() == approx([100 - 5.2 * 90 / 360])


def test_yields_become_prices():
    content = lines("date,cusip,coupon,maturity,last price", f"2024-08-14,{NOTE},4,2034-02-15,5")
    assert refusal(content).endswith("give --prices-as yield")
    by_annuity = 2 * (1 - 1.025**-19) / 0.025 + 100 * 1.025**-19
    assert frame(content, prices_as="yield").clean_price.tolist() == approx([by_annuity])


@pytest.mark.parametrize("is_32nds", [True, False])
def test_a_yield_column_proves_whether_32nds_follow_the_point(is_32nds):
    prices = [96 + 16.25 / 32, 98 + 4.5 / 32] if is_32nds else [96.162, 98.044]
    # Both settle on a coupon date, and have one payment left.
    first, second = (200 * (102 / price - 1) for price in prices)
    rows = [
        ("date,cusip,coupon,maturity,price", "yield"),
        (f"2024-08-14,{OTHER_NOTE},4,2025-02-15,96.1620", f"{first:.3f}"),
        (f"2024-08-14,{NOTE},4,2025-02-15,98.0440", f"{second:.3f}"),
    ]
    assert frame(lines(*map(",".join, rows))).clean_price.tolist() == approx(prices)
    bare = lines(*(row for row, _ in rows))
    assert "--prices-as decimal or --prices-as 32nds" in refusal(bare)
    assert frame(bare, prices_as="32nds" if is_32nds else "decimal").clean_price.tolist() == approx(prices)


@pytest.mark.parametrize(
    ("header", "name", "price"),
    [
        ("Description", f"T 4 02/15/34 ({NOTE})", "96.55"),
        ("ISIN", f"US{NOTE}0", "96.55"),
        ("cusip", NOTE[:8], "96.55"),
        ("cusip", NOTE, "96.55/2000(50)"),
    ],
)
def test_ways_to_name_a_security_and_its_price(header, name, price):
    rows = frame(lines(f"date,{header},price", f"2024-06-03,{name},{price}"))
    assert (rows.cusip.tolist(), rows.clean_price.tolist()) == ([NOTE], [96.55])


def test_a_date_label_beside_the_table_dates_it():
    rows = frame(lines("Date:,06/14/24,CUSIP,Price", f"check,,{NOTE},96.55"))
    assert rows.date.tolist() == [pd.Timestamp("2024-06-14")]


def test_only_options_that_fit_are_offered():
    def offered(*rows, name="file.csv"):
        return re.findall(r"--\w+ \w+", refusal(lines(*rows), name))

    assert offered("date,cusip,coupon,maturity,value", f"2023-05-08,{NOTE},4,2034-02-15,4.5") == [
        "--feed special_repo",
        "--feed prices",
    ]
    assert "--feed cds" in offered("date,tenor,value", "2023-05-08,5Y,0.0071")
    assert offered("date,tenor,spread", "2023-05-08,5Y,0.0071", name="cds.csv") == ["--units fraction"]
    assert not {"--feed swaps", "--feed par_yields"} & set(
        offered("date,tenor,rate,index", "2023-05-08,5Y,2.4,UKRPI")
    )


def test_a_refusal_lists_the_sheets_the_columns_and_what_is_missing():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, header in (("Holdings", ["cusip", *"abcdefghijklmnop"]), ("Notes", ["who", "what", "when"])):
        sheet = book.create_sheet(name)
        sheet.append(header)
        sheet.append(range(len(header)))
    book.save(content)
    message = refusal(content.getvalue(), "book.xlsx")
    for part in ("sheet 'Holdings'", "sheet 'Notes'", "'p'", "'when'", "as prices it lacks clean_price"):
        assert part in message


def test_h15_is_read_by_its_series_codes():
    content = lines(
        "Series Description,Seven years,Seven years indexed,Bills",
        "Multiplier:,1,1,1",
        "Time Period,RIFLGFCY07_N.B,RIFLGFCY07_XII_N.B,RIFSGFSM03_N.B",
        "2023-05-08,3.51,1.3,5.1",
        "2023-05-29,ND,ND,ND",
    )
    result = reading(content)
    assert quotes(result) == {("7Y", 3.51)}
    assert "RIFLGFCY07_XII_N.B" in result.notes[0]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (lines("DATE,VIXCLS,DGS5", "2023-05-08,16.9,."), [("vixcls", 16.9)]),
        (lines("observation_date,VIXCLS,DGS5", "2023-05-08,16.9,3.5"), [("dgs5", 3.5), ("vixcls", 16.9)]),
        (
            lines("Title:      Volatility", "Series ID:  VIXCLS", "", "DATE        VALUE", "2023-05-08  16.9"),
            [("vixcls", 16.9)],
        ),
    ],
)
def test_freds_other_forms(content, expected):
    assert list(frame(content)[["series", "value"]].itertuples(index=False, name=None)) == expected


@pytest.mark.parametrize("version", [114, 118])
def test_stata(version):
    content = io.BytesIO()
    given = pd.DataFrame({"date": pd.to_datetime(["2024-06-03"]), "cusip": NOTE, "price": 96.55})
    given.astype({"price": "float32"}).to_stata(
        content, convert_dates={"date": "td"}, version=version, write_index=False
    )
    assert (
        frame(content.getvalue(), "prices.dta")[["date", "cusip", "clean_price"]].values.tolist()
        == given.values.tolist()
    )


@pytest.mark.parametrize(
    "header", ["caldt,tdbid,tdask,tdtotout,tcusip,itype", "MCALDT,TMBID,TMASK,TMTOTOUT,TCUSIP,ITYPE"]
)
def test_crsp_settles_on_the_day_and_gives_amounts(header):
    prices, amounts = reading(lines(header, f"20240531,96.5,96.75,42000,{NOTE[:8]},2")).rows.values()
    assert [str(prices[name][0]) for name in ("cusip", "clean_price", "settlement_date", "security_type")] == [
        *(NOTE, "96.625", "2024-05-31", "note")
    ]
    assert amounts["outstanding_usd"].tolist() == [42e9]


def test_amounts_must_be_in_dollars():
    header = "date,cusip,outstanding_usd"
    assert frame(lines(header, f"2024-02-15,{NOTE},42000000000")).outstanding_usd.tolist() == [42e9]
    assert "too small to be in dollars" in refusal(lines(header, f"2024-02-15,{NOTE},42000"))
