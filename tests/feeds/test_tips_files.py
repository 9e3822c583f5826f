"""The CPI, the reference CPI, and real par yields."""

import json

import pytest

from dagster_project.errors import RefusedError
from models import raw
from tests.support.reading import frame, reading

REAL = 'Date,"5 YR","7 YR","10 YR","20 YR","30 YR"\n01/14/2021,-1.62,-1.30,-0.95,-0.48,\n'
XML = (
    "<?xml version='1.0'?><feed>"
    + "<entry><NEW_DATE>2021-01-14T00:00:00</NEW_DATE><TC_5YEAR>-1.62</TC_5YEAR><TC_10YEAR>-0.95</TC_10YEAR></entry>"
    + "</feed>"
)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (REAL, "daily-treasury-rates.csv"),
        (REAL.replace("2021", "21"), "par_yields/archive.csv"),
        (REAL.replace("YR", "Yr"), "par-real-yield-curve-rates.csv"),
        (XML, "rates.xml"),
    ],
)
def test_real_par_yields_are_never_nominal(content, name):
    assert list(reading(content, name).rows) == [raw.real_par_yields]
    assert frame(content, name).set_index("tenor").par_yield_pct["10Y"] == -0.95
    with pytest.raises(RefusedError, match="real par yields, not nominal"):
        reading(content, name, feed="par_yields")


def test_nominal_yields_and_swaps_are_never_real():
    nominal = "Date,3 Mo,1 Yr,5 Yr,10 Yr\n01/14/2021,0.09,0.1,0.49,1.15\n"
    with pytest.raises(RefusedError):
        reading(nominal, feed="real_par_yields")
    with pytest.raises(RefusedError, match="give --feed real_par_yields"):
        reading(REAL.lower())
    assert list(reading(REAL, "sofr_swaps.csv").rows) == [raw.swap_rates]


def test_treasury_directs_reference_cpi_for_several_securities():
    rows = [
        {"cusip": cusip, "indexDate": "2026-01-15T00:00:00", "refCpi": "324.934710", "dailyIndex": ratio}
        for cusip, ratio in (("912810FD5", "2.00899"), ("91282CPU9", "1.00000"))
    ]
    assert frame(json.dumps(rows)).reference_cpi.tolist() == [324.93471]


def test_real_files(reference):
    def rows(name):
        return frame((reference / "tips" / name).read_bytes(), name)

    assert rows("RefCPI.csv").reference_cpi.iloc[[0, -1]].tolist() == [161.74, 333.98977]
    first, second = rows("INFLATION_SWAPS.xlsx"), rows("treasury_inflation_swaps.csv")
    assert {*first.rate_index, *second.rate_index} == {"cpi"}
    assert (first.tenor.nunique(), second.tenor.nunique()) == (14, 8)
    both = first.merge(second, on=["date", "tenor"])
    assert (both.rate_pct_x - both.rate_pct_y).abs().median() < 0.005


@pytest.mark.slow
def test_the_feeds_give_tips_their_index(empty, replica):
    empty.only("tips_terms", "real_par_yields", "-raw.auctions").run("run", "--start", "2024-04-01")
    sources = dict(empty.rows("select source, min(date)::text from reference_cpi group by all"))
    assert sources == {"computed": "1997-01-01", "published": "2024-01-01"}
    assert empty.reasons("reference_cpi") == ""
    assert empty.value("select count(*) from raw.tips_terms") == len(
        replica.data.accounts["tips_cpi_data_summary"]
    )
    assert empty.value("select count(*) from real_par_yields") == 5 * len(replica.data.real_par_yields)
