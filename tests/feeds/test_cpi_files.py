"""The monthly CPI, from BLS and from a terminal."""

import json

import pytest

from tests.support.reading import frame, lines, refusal

TABLE = lines("Year,Jan,Feb,Mar,Annual", "2023,299.170,300.840,,304.702")
PERIODS = [
    {"year": "2023", "period": f"M{month:02}", "value": value}
    for month, value in ((13, "304.702"), (2, "300.840"), (1, "299.170"))
]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (lines("Series Id:,CUUR0000SA0", "Not Seasonally Adjusted", "Base Period:,1982-84=100") + TABLE, {}),
        (TABLE, {"ticker": "CUUR0000SA0"}),
        (
            lines(
                "series_id        \tyear\tperiod\t       value\tfootnote_codes",
                "CUSR0000SA0      \t2023\tM01\t     300.356\t",
                *(f"CUUR0000SA0      \t2023\t{row['period']}\t     {row['value']}\t" for row in PERIODS),
            ),
            {},
        ),
        (
            json.dumps({"message": [], "Results": {"series": [{"seriesID": "CUUR0000SA0", "data": PERIODS}]}}),
            {},
        ),
        (lines(",CPURNSA Index", "Dates,PX_LAST", "2023-01-31,299.17", "2023-02-28,300.84"), {}),
        (lines("Date,CPURNSA Index", "2023-01-31,299.17", "2023-02-28,300.84"), {}),
        (lines("Date,CPI YOY Index,CPURNSA Index", "2023-01-31,6.4,299.17", "2023-02-28,6,300.84"), {}),
        (lines("Date,Level", "2023-01-31,299.17", "2023-02-28,300.84"), {"columns": {"cpiaucns": "Level"}}),
    ],
)
def test_two_months_in_many_forms(content, options):
    rows = frame(content, strict=True, **options)
    assert rows[["date", "series", "value"]].astype({"date": str}).values.tolist() == [
        ["2023-01-01", "cpiaucns", 299.17],
        ["2023-02-01", "cpiaucns", 300.84],
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TABLE, "--ticker CUUR0000SA0"),
        (lines("Series Id:,CUUR0000SA0L1E") + TABLE, "it holds CUUR0000SA0L1E"),
        (lines("Series Id:,CUSR0000SA0", "Seasonally Adjusted") + TABLE, "'seasonally adjusted'"),
        (lines("CUUR0000SA0", "Year,Jan,Feb", "2023,6.4,6.0"), "may be a rate of inflation"),
        (lines("Date,CPURNSA Index", "2023-02-14,299.17"), "export it monthly"),
    ],
)
def test_what_is_not_surely_the_unadjusted_index_of_a_month_is_refused(content, cause):
    assert cause in refusal(content)


def test_a_series_takes_the_name_that_the_user_gives_it():
    content = lines("Date,PX_LAST", "2023-01-31,99.5")
    assert frame(content, feed="series", columns={"move": "PX_LAST"}).series.tolist() == ["move"]
