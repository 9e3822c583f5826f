"""Every row and every option is accounted for, and a refusal's advice is true."""

import datetime as dt
import json

import pandas as pd
import pytest

from dagster_project.feeds.reading.dates import date_in
from tests.support.reading import KNOWN, frame, lines, reading, refusal

NOTE = "91282CJZ5"
SWAP = lines("date,rate_index,tenor,rate", "2024-04-02,sofr,5Y,4.1")
PRICE = lines("date,cusip,price", f"2024-04-02,{NOTE},97.5")


@pytest.mark.parametrize("header", ["isin", "Security", "Internal"])
def test_an_identifier_is_never_searched_for_words(header):
    rows = (f"2026-02-10,{cusip},US{cusip}4,99.5" for cusip in ("912810UK2", "91282CAD3", "91282CHF1"))
    assert len(frame(lines(f"date,cusip,{header},price", *rows), "912810UK2 prices.csv")) == 3


@pytest.mark.parametrize(
    ("content", "option", "flag"),
    [
        (SWAP, {"date": dt.date(2024, 4, 3)}, "--date 2024-04-03"),
        (SWAP, {"index": "fed_funds"}, "--index fed_funds"),
        (SWAP, {"prices_as": "yield"}, "--prices-as yield"),
        (SWAP, {"settlement": "same-day"}, "--settlement same-day"),
        (SWAP, {"ticker": "ZNZ24"}, "--ticker ZNZ24"),
        (SWAP, {"columns": {"rate_pct": "Mid"}}, "--column rate_pct=Mid"),
        (SWAP, {"ignore": ["Remark"]}, "--ignore Remark"),
        (PRICE, {"units": "bp"}, "--units bp"),
        (
            PRICE.replace("price", "price,Foo").replace("97.5", "97.5,7"),
            {"columns": {"tenor": "Foo"}},
            "--column tenor=Foo",
        ),
    ],
)
def test_an_option_that_does_not_apply_is_refused_or_among_several_files_told_of(content, option, flag):
    assert refusal(content, strict=True, **option).startswith(f"{flag} does not apply")
    assert reading(content, **option).notes[-1].startswith(f"{flag} does not apply")


def test_an_option_that_the_file_agrees_with_is_obeyed():
    agreeing = {"date": dt.date(2024, 4, 2), "index": "sofr", "units": "percent", "date_order": "dmy"}
    assert reading(SWAP, strict=True, **agreeing).notes == []


def test_the_command_refuses_one_file_for_an_option_that_does_not_apply(quotes_only, write):
    file = write("cds.csv", lines("date,tenor,spread_bp", "2024-04-02,5Y,40"))
    assert "--index sofr does not apply" in quotes_only.run("load", file, "--index", "sofr", expect=1).err


def test_a_row_that_is_left_out_has_a_reason():
    content = SWAP + lines("2024-04-02,sofr,7Y,", "yesterday,sofr,ten,high", "Source: a dealer")
    assert reading(content).notes == [
        "rows not read: 1, which hold no number, such as row 4",
        "rows not read: 1, which have no value",
    ]


def test_a_file_with_content_is_never_empty():
    assert "none of its rows has a value" in refusal(SWAP.replace("4.1", "#N/A"))
    assert "not recognised" in refusal(json.dumps({"warnings": [], "answer": {"value": 1}}))


def test_json_says_things_beside_its_records_and_may_have_several_lists():
    swaps, cds = [{"tenor": "5Y", "rate": 4.1}], [{"tenor": "5Y", "spread_bp": 40}]
    document = {"data": [], "date": "2024-04-02", "sofr_swaps": swaps, "cds": cds}
    assert reading(json.dumps(document)).feeds == ["swaps", "cds"]
    assert "'EUR'" in refusal(json.dumps({"date": "2024-04-02", "currency": "EUR", "libor_swaps": swaps}))


def test_a_basket_of_bonds_is_not_offered_as_cds():
    basket = lines("Security,CUSIP,Maturity,Spread", f"T 4 02/34,{NOTE},2034-02-15,12")
    assert "--feed" not in refusal(basket)
    assert "--feed" not in refusal(lines("Security,Maturity,Spread", "T 4 02/34,2034-02-15,12"))


def matches(*rows, name="prices.csv"):
    result = reading(lines(*rows), name, KNOWN, date=dt.date(2024, 4, 2))
    [columns] = result.rows.values()
    return columns["cusip"].tolist(), [rejection.reason for rejection in result.rejections]


def test_a_note_and_a_tips_of_one_coupon_and_maturity_are_told_apart():
    header, twin = "maturity,coupon,price", "2026-07-15,0.125,95.5"
    assert matches(header, twin, name="TIPS prices.csv") == (["912828S50"], [])
    assert matches(f"kind,{header}", f"Note,{twin}") == (["91282CAK7"], [])
    assert matches(header, twin, "2033-01-15,1.125,93.5") == (["912828S50", "91282CGK1"], [])
    cusips, [reason] = matches(header, twin, "2033-01-15,1.125,93.5", "2034-02-15,4,97.5")
    assert (cusips, reason.partition(" of ")[0]) == (["91282CGK1", NOTE], "fits several securities")


def test_strips_are_matched_only_when_certain_and_never_to_a_bill():
    rows = ["Interest STRIPS,2034-02-15,64.5", "Principal STRIPS,2034-02-15,65.5"]
    rows += ["STRIPS,2034-02-15,65", "STRIPS,2024-08-15,98.1"]
    cusips, reasons = matches("type,maturity,price", *rows)
    assert cusips == ["912833LX6", "912833LY4"]
    assert [reason.split()[0] for reason in reasons] == ["fits", "has"]


def test_notes_without_a_coupon_do_not_land_on_bills():
    content = lines("date,type,maturity,bid,ask", "2024-04-02,note,2024-10-31,97.75,97.8")
    assert "no column of coupons" in refusal(content, known=KNOWN)
    assert frame(content.replace("note", "bill"), known=KNOWN).cusip.tolist() == ["912797HE0"]


def test_only_a_home_without_securities_is_told_to_load_auctions():
    content = lines("date,maturity,coupon,price", "2024-04-02,2031-01-31,4,97.75")
    assert "load auctions" in refusal(content)
    assert "auction" not in refusal(content, known=KNOWN)


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("fund7_prices_2024-10-01.csv", "2024-10-01"),
        ("30year_2024-10-01 (2).csv", "2024-10-01"),
        ("account_99887766_20241001153000.csv", "2024-10-01"),
        ("Holdings as of | Oct 01, 2024 | Inception Date | Jul 22, 2002", "2024-10-01"),
        ("Trade date: Tuesday, 01 Oct 2024, against 30 Sep 2024", "2024-10-01"),
        ("Inception Date | Jul 22, 2002", None),
        ("as of 10/01/2024, against 2024-09-30", None),
        ("2024-09-30 to 2024-10-01", None),
    ],
)
def test_the_date_of_a_name_or_a_title(text, day):
    assert date_in(text) == (day and dt.date.fromisoformat(day))


def test_an_as_of_title_outranks_the_name():
    content = lines('Prices as of,"Oct 01, 2024"', "", "cusip,price", f"{NOTE},97.5")
    assert frame(content, "export 2024-10-21.csv").date.tolist() == [pd.Timestamp("2024-10-01")]


def test_dates_without_a_heading_keep_the_name_from_dating_the_rows():
    content = lines(",cusip,price", f"2024-10-18,{NOTE},97.5")
    assert "column 1 has no heading" in refusal(content, "prices 2024-10-21.csv")
    assert len(frame(content, "prices 2024-10-18.csv", settlement="next-day")) == 1


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("Prices as of COB 02/20/2024", ""),
        ("as of 3:00 PM ET 02/20/2024", ""),
        ("", "As of 2024-02-20"),
        ("as of 20/02/24", "Downloaded as of 2024-02-22"),
    ],
)
def test_an_as_of_date_in_other_words_or_below_the_table(above, below):
    rows = frame(lines(above, "cusip,price", f"{NOTE},97.5", below), "export 2024-02-21.csv")
    assert rows.date.tolist() == [pd.Timestamp("2024-02-20")]


def test_the_order_of_dates_holds_for_a_title_and_a_name():
    for title, name in (("as of 02/08/2024", "prices.csv"), ("", "prices 02-08-2024.csv")):
        content = lines(title, "cusip,price", f"{NOTE},97.5")
        assert frame(content, name, date_order="dmy").date.tolist() == [pd.Timestamp("2024-08-02")]


@pytest.mark.parametrize(
    ("rows", "name", "cause"),
    [
        (
            ["As of 2024-02-08", "cusip,price", f"{NOTE},97.5", "As of 2024-02-09", "91282CJW2,99"],
            "",
            "another table",
        ),
        (["Date,Close", "2024-10-15,114.5", "ZNM25", "2024-10-16,114"], "ZNH25", "another table"),
        (["date,tenor,rate", "2024-10-15,5Y,2.1", "euro area HICP ex tobacco"], "inflation swaps", "'euro'"),
        (["date,tenor,rate", "2024-10-15,5Y,2.1"], "AUCPI swaps", "'aucpi'"),
        (["date,tenor,spread_bp", "2024-10-15,5Y,260"], "Turkish CDS", "'turkish'"),
        (["date,tenor,rate", "2024-10-15,5Y,-6.2"], "SOFR swap spreads", "'swap spreads'"),
        (["date,tenor,rate", "2024-10-15,5Y,3.9"], "1Y forward SOFR swaps", "'forward'"),
        (["Dirty prices", "date,cusip,price", f"2024-10-15,{NOTE},98"], "", "'dirty'"),
        (["Date,Index,Inflation", "2024-01-01,302.2,0.5"], "CPI-W", "'cpi w'"),
        (["date,type,maturity,coupon,price", "2024-04-02,Agency,2034-02-15,4,97.5"], "", "another issuer's"),
        (["cusip,price,Priced", f"{NOTE},97.5,8-Feb"], "2024-02-09", "--column date=Priced"),
        (["Date,Close,Expiry", "2024-10-15,114.5,Mar-25"], "ZNZ24", "not the month"),
        (["Date,Close", "2024-10-15,114.5"], "ZNZ24 continuous", "'continuous'"),
        (["Date,PX_LAST", "2024-10-15,134.5"], "UBZ4", "Buxl"),
        (["time,open,high,low,close", "1727733600,114,115,113,114.5"], "CBOT_ZNZ2024", "Unix seconds"),
    ],
)
def test_what_a_file_says_anywhere_counts(rows, name, cause):
    assert cause in refusal(lines(*rows), f"{name or 'file'}.csv", known=KNOWN)


def test_a_watchlists_live_rows_have_its_date_and_the_others_their_own():
    content = lines("Symbol,Last,Time", "ZNZ24,112.25,13:59 CT", "ZFZ24,108.5,13:59 CT", "ZBH25,120.5,10/18/24")
    rows = frame(content, "watchlist-10-21-2024.csv")
    assert dict(zip(rows.contract, rows.date.dt.day, strict=True)) == {"US": 18, "TY": 21, "FV": 21}


def test_refinitivs_codes_in_rows():
    rows = frame(lines("RIC,Date,Close", "USCPIZ5Y=,2024-10-15,2.35"))
    assert rows[["rate_index", "tenor", "rate_pct"]].values.tolist() == [["cpi", "5Y", 2.35]]
