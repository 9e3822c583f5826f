"""Real files in other layouts give the rows of the plain ones."""

import pandas as pd
import pytest

from dagster_project.errors import RefusedError
from tests.support.reading import frame, reading


@pytest.fixture
def rows(reference):
    return lambda name, **options: frame((reference / name).read_bytes(), name.rpartition("/")[2], **options)


@pytest.mark.parametrize(
    ("other", "plain"),
    [
        ("swaps/sofr_swaps_wide.xlsx", "swaps/sofr_ois.csv"),
        ("swaps/fed_funds_ois_terminal_export.xlsx", "swaps/fed_funds_ois.csv"),
        ("cds/cds_sheet_per_tenor.xlsx", "cds/us_sovereign_cds.csv"),
        ("prices/TreasuryPrices7Feb24.csv", "prices/2024/securityprice_2024-02-07.csv"),
    ],
)
def test_the_same_rows(rows, other, plain):
    found, expected = rows(f"formats/{other}"), rows(f"market/{plain}")
    pd.testing.assert_frame_equal(
        found[found.date >= expected.date.min()].reset_index(drop=True), expected, atol=1e-9, rtol=0
    )


@pytest.mark.parametrize(
    ("other", "plain", "key", "value"),
    [
        (
            "par_yields/2021.xml",
            "market/par_yields/yield-curve-rates-1990-2024.csv",
            ["date", "tenor"],
            "par_yield_pct",
        ),
        (
            "par_yields/daily-treasury-rates-2023.csv",
            "market/par_yields/yield-curve-rates-1990-2024.csv",
            ["date", "tenor"],
            "par_yield_pct",
        ),
        ("repo/sofr.xlsx", "market/repo/sofr_2019.json", ["date", "rate_type"], "rate_pct"),
        *(
            (
                f"auctions/{name}",
                "market/auctions/treasurydirect_page_0.json.gz",
                ["cusip", "auction_date"],
                "price",
            )
            for name in ("Securities.csv", "fiscaldata_download.json", "announced_2026-07.json")
        ),
    ],
)
def test_agreement_where_they_overlap(rows, other, plain, key, value):
    both = rows(f"formats/{other}").merge(rows(plain), on=key).dropna(subset=[f"{value}_x", f"{value}_y"])
    assert len(both) > 80
    assert both[f"{value}_x"].tolist() == both[f"{value}_y"].tolist()


def test_the_excerpts_and_the_rest(rows, reference):
    def read(name):
        return reading((reference / "formats" / name).read_bytes(), name)

    assert rows("formats/prices/fedinvest_rows_excerpt.html", date="2008-12-31").coupon_pct.tolist() == [
        4.5,
        3.875,
        4.25,
    ]
    assert rows("formats/fred/GDP_old_header.csv").series.unique().tolist() == ["gdp"]
    assert rows("formats/gsw/feds200628_excerpt.csv").query("series == 'sveny01'").value.tolist() == [
        2.9825,
        2.9941,
    ]
    assert rows("formats/swaps/dtcc_rates_excerpt.csv").query("action == 'trade'").tenor.dropna().tolist() == [
        "30Y",
        "3M",
    ]
    assert [
        read(name).row_count for name in ("repo/empty_reply.json", "prices/fedinvest_empty_page_excerpt.html")
    ] == [0, 0]
    with pytest.raises(RefusedError, match="bill rates, not par yields"):
        read("par_yields/bill_rates_not_par_yields.csv")


def test_the_strips_table_under_its_display_labels(rows):
    found = rows("debt/MSPD_StripSecty_excerpt.csv").set_index("cusip")
    assert found.stripped_usd["91282CJC6"] == 100_200_000


def test_h15_holds_treasurys_par_yields(rows):
    both = rows("formats/h15/FRB_H15.csv.gz").merge(
        rows("market/par_yields/yield-curve-rates-1990-2024.csv"), on=["date", "tenor"]
    )
    assert len(both) > 60_000
    assert (both.par_yield_pct_x == both.par_yield_pct_y).mean() > 0.999
