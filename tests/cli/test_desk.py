"""What an analyst meets: comments, views, macros, examples, exports and the report."""

import duckdb
import numpy as np
import pandas as pd
import pytest
import sqlalchemy as sa
from pytest import approx

import pricing
from dagster_project.queries import names_in
from models.dictionary import dictionary_rows


def test_the_file_is_as_declared_and_everything_has_a_comment_with_its_unit(small):
    found = small.rows(
        """select if(schema_name = 'main', '', schema_name || '.') || table_name, column_name, column_index, data_type, comment
        from duckdb_columns() where not internal and schema_name != 'internal' order by all"""
    )
    declared = [
        (
            row["table_name"],
            row["column_name"],
            row["position"],
            row["data_type"],
            f"{row['description']} Unit: {row['unit']}.",
        )
        for row in dictionary_rows()
    ]
    assert found == sorted(declared)
    assert small.value("select count(*) from data_dictionary") == len(declared)
    assert (
        small.rows(
            "select table_name from duckdb_tables() where comment is null union select view_name from duckdb_views() where comment is null and not internal"
        )
        == []
    )


def test_the_wide_views_have_one_row_a_price(small):
    assert small.value("select count(*) from security_days") == small.value("select count(*) from prices")
    assert small.rows("select distinct date::varchar, count(run_rank) from latest_securities group by all") == [
        ("2024-04-05", 28)
    ]


@pytest.mark.parametrize("curve", ["riskfree", "treasury_par", "treasury_spline", "treasury_svensson"])
def test_curve_macros_agree_with_pricing_in_a_renamed_file(small, tmp_path, curve):
    nodes = small.frame("from curve_nodes where curve = ?", curve)
    curves = pricing.Curves.from_nodes(nodes.date, nodes.years, nodes.zero_rate_pct, nodes.forward_rate_pct)
    # The columns are named like the macros' arguments and like the nodes' own.
    wanted = pd.DataFrame(
        {
            "curve": curve,
            "date": np.repeat(["2024-03-18", "2024-04-05", "2024-04-06"], 8),
            "years": [0, 0.01, 0.25, 1.7, 12.3, 29, 30.4, 40] * 3,
        }
    )
    (tmp_path / "other.duckdb").write_bytes(small.file.read_bytes())
    with duckdb.connect(tmp_path / "other.duckdb", read_only=True) as connection:
        connection.register("wanted", wanted)
        found = connection.sql(
            """select date, years, discount_factor(curve, date, years) d, zero_rate(curve, date, years) z,
            forward_rate(curve, date, years, years + 0.25) f from wanted"""
        ).df()
    discount = curves.discount_factor(found.date, found.years)
    assert np.isnan(discount).sum() == 10
    assert found.d.tolist() == approx(discount, abs=1e-12, nan_ok=True)
    assert found.z.tolist() == approx(curves.zero_rate_pct(found.date, found.years), abs=1e-9, nan_ok=True)
    assert found.f.tolist() == approx(
        400 * np.log(discount / curves.discount_factor(found.date, found.years + 0.25)), abs=1e-9, nan_ok=True
    )


def test_32nds_in_both_directions(small):
    assert small.rows(
        "select from_32nds('99-16+'), from_32nds('99-162'), from_32nds('99-16 1/4'), from_32nds('99-32'), to_32nds(99.9999)"
    ) == [(99.515625, 99.5078125, 99.5078125, None, "100-00")]
    rows = small.frame(
        "select range / 256 as price, to_32nds(price) as quote, from_32nds(quote) as back from range(25300, 25700)"
    )
    assert rows.quote.tolist() == pricing.price_to_32nds(rows.price)
    assert rows.back.tolist() == rows.price.tolist() == pricing.price_from_32nds(rows.quote).tolist()


@pytest.mark.xdist_group("demo")
@pytest.mark.parametrize("name", [name.removeprefix("examples/") for name in names_in("examples")])
def test_each_example_is_listed_and_answers(demo, name):
    assert name in demo.run("sql", "--list").out
    header, *rows = demo.run("sql", name, "--format", "csv").out.splitlines()
    assert len(rows) >= 3
    assert all("" not in row.split(",") for row in rows), header


@pytest.mark.parametrize(
    ("query", "code", "suggestion"),
    [
        ("from richnes", 1, "Did you mean richness?"),
        ("select yeild_pct from prices", 1, "Did you mean yield_pct, in"),
        ("cheapest_bond", 2, "Did you mean cheapest_bonds?"),
    ],
)
def test_a_mistyped_name_gets_a_suggestion(small, query, code, suggestion):
    assert suggestion in small.run("sql", query, expect=code).err


def test_export_writes_every_table(small, tmp_path):
    small.run("export", tmp_path / "out")
    assert {path.stem for path in (tmp_path / "out").iterdir()} == {
        row["table_name"] for row in dictionary_rows()
    }
    assert len(pd.read_parquet(tmp_path / "out" / "raw.prices.parquet")) == small.value(
        "select count(*) from raw.prices"
    )


def test_sqlalchemy_reflects_and_follows_a_publish(loaded, write):
    engine = sa.create_engine(
        f"duckdb:///{loaded.file}", connect_args={"read_only": True}, poolclass=sa.NullPool
    )
    series = sa.Table("series", sa.MetaData(), autoload_with=engine)
    assert series.c.value.comment.startswith("The value as published")
    assert "security_days" in sa.inspect(engine).get_view_names()
    loaded.run("load", write("series.csv", "date,series,value\n2024-01-02,move,110\n"))
    assert pd.read_sql(series.select(), engine).value.tolist() == [110]


def open_report(warehouse, page, tmp_path):
    warehouse.run("report", "--output", tmp_path / "report.html")
    trouble = []
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url)
    )
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("dialog", trouble.append)
    page.goto((tmp_path / "report.html").as_uri(), timeout=120_000)
    return trouble


@pytest.mark.xdist_group("demo")
def test_the_report_draws_every_chart_from_itself_alone(demo, browser, tmp_path):
    trouble = open_report(demo, browser, tmp_path)
    assert (tmp_path / "report.html").stat().st_size < 15e6
    assert browser.locator(".chart:has(.trace)").count() == 10
    assert "SIMULATED" in browser.locator("h1").inner_text()
    today, before = (
        rate
        for (rate,) in demo.rows(
            "select par_yield_pct from par_yields where tenor = '10Y' order by date desc limit 2"
        )
    )
    assert (
        browser.locator("#changes tr", has_text="10Y par yield").inner_text().split()[-1]
        == f"{100 * (today - before):+.1f}"
    )
    browser.locator("#richness_by_bucket .nsewdrag").hover(force=True)
    browser.locator("#richness_by_bucket .hoverlayer", has_text="20-30y").wait_for(state="attached")
    assert trouble == []


def test_the_report_says_what_is_missing_and_keeps_text_as_text(empty, small_files, write, tmp_path, request):
    markup = "<img src=x onerror=alert(1)>"
    empty.run(
        "load",
        small_files / "par_yields",
        write(f"{markup}.csv", "a,</script><script>alert(2)</script>\n"),
        expect=1,
    )
    browser = request.getfixturevalue("browser")  # only now, since its event loop gets in Dagster's way
    trouble = open_report(empty, browser, tmp_path)
    assert browser.locator("#richness_by_bucket").inner_text() == "Missing: this needs prices and swap quotes."
    assert browser.locator("#zero_curves .trace").count() > 0
    assert markup in browser.locator("body").inner_text()
    assert (browser.locator("body > ul img").count(), trouble) == (0, [])
