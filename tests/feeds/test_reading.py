"""Files as analysts save them."""

import datetime as dt
import io

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import cells
from dagster_project.simulation.issuance import cusip
from tests.support.dialects import dialects, written
from tests.support.reading import frame, reading

DAYS = [dt.date(2024, 2, 1), dt.date(2024, 2, 2), dt.date(2024, 2, 13)]
TENORS, CUSIPS = ["1M", "18M", "2Y", "10Y"], [cusip(number) for number in range(4)]
# Header, the labels of one day's rows, the column that comes back, and the range of its values.
LAYOUTS = {
    "swaps": (
        ["date", "rate_index", "tenor", "rate_pct"],
        [["sofr", tenor] for tenor in TENORS],
        "rate_pct",
        (0.5, 9),
    ),
    "cds": (["date", "tenor", "spread_bp"], [[tenor] for tenor in TENORS], "spread_bp", (3, 400)),
    "prices": (["date", "cusip", "clean_price"], [[name] for name in CUSIPS], "clean_price", (26, 180)),
    "specials": (
        ["date", "cusip", "special_rate_pct"],
        [[name] for name in CUSIPS],
        "special_rate_pct",
        (-3, -0.3),
    ),
    "series": (
        ["date", "series", "value"],
        [[name] for name in ("gdp", "move", "m2", "vix")],
        "value",
        (1000, 3e6),
    ),
}


@pytest.mark.slow
@settings(max_examples=500)
@given(layout=st.sampled_from(list(LAYOUTS)), dialect=dialects, is_wide=st.booleans(), data=st.data())
def test_any_dialect_reads_back(layout, dialect, is_wide, data):
    header, labels, column, (low, high) = LAYOUTS[layout]
    numbers = st.integers(int(1000 * low), int(1000 * high)).map(lambda number: number / 1000)
    values = [data.draw(st.lists(numbers, min_size=4, max_size=4)) for _ in DAYS]
    values[1][2] = None
    if is_wide and layout != "series":
        content = written(
            ["Date", *(label[-1] for label in labels)],
            [[day, *row] for day, row in zip(DAYS, values, strict=True)],
            dialect,
        )
    else:
        content = written(
            header,
            [
                [day, *label, value]
                for day, row in zip(DAYS, values, strict=True)
                for label, value in zip(labels, row, strict=True)
            ],
            dialect,
        )
    rows = frame(content, f"{'sofr ' * (layout == 'swaps')}{layout}" if is_wide else "export")
    expected = {
        (day, label[-1]): value
        for day, row in zip(DAYS, values, strict=True)
        for label, value in zip(labels, row, strict=True)
        if value
    }
    assert dict(
        zip(zip(rows.date.dt.date, rows[header[-2]], strict=True), rows[column], strict=True)
    ) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("spelling", "tenor"),
    [
        *[
            ("12M", "1Y"),
            ("18 months", "18M"),
            ("1.5", "18M"),
            ("1Y6M", "18M"),
            ("0.0833", "1M"),
            ("six-month", "6M"),
            ("10 Yr", "10Y"),
            ("52W", "1Y"),
        ],
        *[
            ("USOSFR1F Curncy", "18M"),
            ("USOSFRC", "3M"),
            ("USOSFR10", "10Y"),
            ("USSO1Z CMPN Curncy", "1W"),
            ("6mth", "6M"),
            ("1.5 Month", "1.5M"),
        ],
    ],
)
def test_tenors(spelling, tenor):
    assert cells.tenor(spelling) == tenor


SWAPS, CDS, PRICES = "date,rate_index,tenor,rate_pct\n", "date,tenor,spread_bp\n", "date,cusip,clean_price\n"


@pytest.mark.parametrize(
    ("text", "message", "options", "value"),
    [
        (
            CDS + "01/02/2024,5Y,40\n",
            "row 2: date '01/02/2024' reads both .* --date-order",
            {"date_order": "dmy"},
            40,
        ),
        (
            "observation_date,FEDFUNDS\n01/02/2024,5.33\n01/03/2024,5.31\n",
            "row 2: observation_date '01/02/2024' reads both .* --date-order",
            {"date_order": "dmy"},
            5.33,
        ),
        (CDS + "01/13/2024,5Y,40\n13/01/2024,7Y,41\n", "month first in .* day first in", None, None),
        (
            SWAPS + "2024-01-02,sofr,5Y,0.0425\n",
            "row 2: rate_pct '0.0425' may be a fraction .* --units",
            {"units": "fraction"},
            4.25,
        ),
        (
            "date,index,tenor,rate\n2024-01-02,SOFR,5Y,425\n",
            "row 2: .* basis points.* --units",
            {"units": "bp"},
            4.25,
        ),
        (
            "date,tenor,cds spread\n2024-01-02,5Y,0.41\n",
            "row 2: .* percent or in basis points.* --units",
            {"units": "percent"},
            41,
        ),
        (
            "date,1Y,5Y\n2024-01-02,,41\n",
            "does not say what it holds; give --feed swaps or --feed cds",
            {"feed": "cds"},
            41,
        ),
        ("date,tenor,swap rate\n2024-01-02,5Y,4.1\n", "--index", {"index": "sofr"}, 4.1),
        ("tenor,spread_bp\n5Y,40\n", "--date", {"date": "2024-01-02"}, 40),
        (
            "when,tenor,level\n2024-01-02,5Y,40\n",
            "--column",
            {"columns": {"date": "When", "spread_bp": "level"}},
            40,
        ),
        (
            "date;series;value\n2024-01-02;m2;1,234\n",
            "row 2: value '1,234' .* --decimal",
            {"decimal": "point"},
            1234,
        ),
        ("date,tenor,spread_bp,Spread (bp)\n2024-01-02,5Y,40,41\n", "two different columns", None, None),
    ],
)
def test_a_doubt_is_refused_with_the_option_that_settles_it(text, message, options, value):
    with pytest.raises(RefusedError, match=message):
        reading(text)
    if options:
        assert frame(text, **options).select_dtypes(float).iloc[0, 0] == value


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("2024-01-03,912810PX1,99", "wrong check digit (912810PX would end in 0)"),
        ("2024-01-03,9.12794E+31,99", "a spreadsheet turned into a number"),
        ("2024-01-03,912810PX0,99,5", "has 4 cells where the header has 3"),
        ("2024-02-30,912810PX0,99", "is not a date"),
        ("2042-01-03,912810PX0,99", "in the future"),
        ("2024-01-03,912810PX0,9950", "is outside 0 to 300"),
    ],
)
def test_a_bad_row_is_rejected_and_the_rest_kept(row, reason):
    result = reading(f"{PRICES}2024-01-02,912810PX0,99\n{row}\n")
    [rejection] = result.rejections
    assert (result.row_count, rejection.row_number) == (1, 3)
    assert reason in rejection.reason


def test_two_values_for_one_key_are_both_rejected_and_a_repeat_counts_once():
    result = reading(CDS + "2024-01-02,12M,40\n2024-01-02,5Y,50\n2024-01-02,1Y,41\n2024-01-02,5Y,50\n")
    assert result.row_count == 1
    assert [(rejection.row_number, rejection.reason) for rejection in result.rejections] == [
        (row, "rows 2, 4 give different values for 2024-01-02 1Y; keep one of them") for row in (2, 4)
    ]


def test_32nds_percent_signs_and_bid_with_ask():
    assert frame(
        f"{PRICES}2024-01-02,912810PX0,99-16+\n2024-01-03,912810PX0,99-162\n"
    ).clean_price.tolist() == [99.515625, 99.5078125]
    assert frame("date,cusip,bid,ask\n2024-01-02,912810px0,99'16,99'17\n").clean_price.tolist() == [99.515625]
    assert frame(f"{SWAPS}2024-01-02,Fed Funds,5Y,0.11%\n").rate_pct.tolist() == [0.11]
    assert frame(f"{SWAPS}2021-01-04,sofr,1M,0.07\n").rate_pct.tolist() == [0.07]  # when rates were at zero


def workbook(sheets, number_format=None):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if number_format:
            sheet.cell(sheet.max_row, sheet.max_column).number_format = number_format
    book.save(saved)
    return saved.getvalue()


def test_a_sheet_for_each_tenor_with_cells_in_percent_or_date_format():
    swaps = workbook(
        {
            tenor: [["Date", "Open", "Last"], [DAYS[0], 0.05, rate]]
            for tenor, rate in (("2yr", 0.0425), ("5yr", 0.04))
        },
        "0.00%",
    )
    assert frame(swaps, "sofr swaps.xlsx")[["tenor", "rate_pct"]].to_numpy().tolist() == [
        ["2Y", 4.25],
        ["5Y", 4],
    ]
    assert frame(
        workbook({"5Y": [["Date", "Last"], [DAYS[0], 17.315]]}, "yyyy-mm-dd"), "cds.xlsx"
    ).spread_bp.tolist() == [17.315]


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["USOSFR2 Curncy", None, None, "USOSFR5 Curncy"],
            ["Date", "PX_LAST", None, "Date", "PX_LAST"],
            [DAYS[0], 4.25, None, DAYS[1], 4.0],
        ],
        [
            ["Start Date", DAYS[0]],
            [None, "USOSFR2 Curncy", "USOSFR5 Curncy"],
            ["Dates", "PX_LAST", "PX_LAST"],
            [DAYS[0], 4.25, "#N/A N/A"],
            [DAYS[1], None, 4.0],
        ],
        [["Ticker", DAYS[0], DAYS[1]], ["USOSFR2", 4.25, None], ["USOSFR5", None, 4.0]],
        [["USOSFR2", "Date", "USOSFR5"], [4.25, DAYS[0], None], [None, DAYS[1], 4.0]],
    ],
    ids=["pairs", "stacked headings", "dates across", "dates in the middle"],
)
def test_terminal_layouts(rows):
    found = frame(workbook({"Sheet1": rows}))
    assert list(zip(found.date.dt.date, found.rate_index, found.tenor, found.rate_pct, strict=True)) == [
        (DAYS[0], "sofr", "2Y", 4.25),
        (DAYS[1], "sofr", "5Y", 4.0),
    ]


@pytest.mark.parametrize("name", ["prices/securityprice_2024-04-05.csv", "par_yields/daily-treasury-rates.csv"])
def test_a_publishers_file_that_went_through_a_european_excel(small_files, name):
    clean = (small_files / name).read_text()
    saved = (
        pd.Series([clean]).str.replace(r"(\d\d)/(\d\d)/(\d{4})", r"\2.\1.\3", regex=True).str.replace(",", ";")
    )
    saved = saved.str.replace(r";(\d+)\.(\d+?)0*(?=[;\n])", r";\1,\2", regex=True)[0]
    pd.testing.assert_frame_equal(frame(saved, name), frame(clean, name))


def test_a_dry_run_shows_the_rows_and_changes_nothing(empty, write):
    good, bad = (
        write("a.csv", f"{CDS}13-Feb-24,60 months,40\n2024-02-14,5Y,x\n"),
        write("b.csv", "date,1Y\n2024-01-02,4\n"),
    )
    outcome = empty.run("load", good, bad, "--dry-run", expect=1)
    assert "a.csv: recognised as cds" in outcome.out
    assert ["2", "2024-02-13", "5Y", "40"] in [line.split() for line in outcome.out.splitlines()]
    assert "Would reject row 3" in outcome.out
    assert "b.csv would be refused" in outcome.err
    assert not empty.home.exists()


BUYBACK = "operation_date,operation_start_time_est,cusip_nbr,par_amt_accepted,weighted_avg_accepted_price\n"
OPERATION = "operation_date,operation_start_time_est,settlement_date,total_par_amt_accepted\n"


@pytest.mark.parametrize(
    ("header", "row", "last_good", "bad"),
    [
        (BUYBACK, "{},01:40 PM,912810PX0,1000000,99", "2026-12-02", "2026-12-03"),
        (OPERATION, "{},01:40 PM,,null", "2027-02-25", "2052-04-03"),
        (OPERATION, "2026-11-30,01:40 PM,{},1000000", "2026-12-01", "2052-12-01"),
        (
            "record_date,security_class2_desc,outstanding_amt\n",
            "{},912810PX0,41000",
            "2026-11-30",
            "2026-12-31",
        ),
        ("index_date,ref_cpi\n", "{},330", "2027-02-01", "2028-02-01"),
        ("cusip,dated_date,base_cpi\n", "912810US5,{},330", "2026-12-15", "2052-02-15"),
        ("observation_date,CPIAUCNS\n", "{},330", "2026-10-01", "2027-10-01"),
        (
            "cusip,security_type,auction_date,issue_date,maturity_date\n",
            "912810PX0,Bond,{0},{0},2056-05-15",
            "2026-12-21",
            "2052-05-08",
        ),
    ],
)
def test_a_row_may_be_dated_only_as_far_ahead_as_its_kind_is_known(header, row, last_good, bad):
    """The files are read on 1 December 2026."""
    result = reading(f"{header}{row.format(last_good)}\n{row.format(bad)}\n")
    assert (result.row_count, [rejection.row_number for rejection in result.rejections]) == (1, [3])


def test_a_users_own_series_may_be_a_forecast():
    assert frame("date,series,value\n2052-01-01,projected_debt,150\n").value.tolist() == [150]
