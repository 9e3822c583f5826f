"""What an analyst's tools meet: comments, macros and exports."""

import re
from pathlib import Path

import duckdb
import pandas as pd
import pytest
import sqlalchemy as sa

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


def test_32nds_in_both_directions(small):
    assert small.rows(
        "select from_32nds('99-16+'), from_32nds('99-162'), from_32nds('99-16 1/4'), from_32nds('99-32'), to_32nds(99.9999)"
    ) == [(99.515625, 99.5078125, 99.5078125, None, "100-00")]
    rows = small.frame(
        "select range / 256 as price, to_32nds(price) as quote, from_32nds(quote) as back from range(25300, 25700)"
    )
    assert rows.quote.tolist() == pricing.price_to_32nds(rows.price)
    assert rows.back.tolist() == rows.price.tolist() == pricing.price_from_32nds(rows.quote).tolist()


def test_export_writes_every_table(small, tmp_path):
    small.run("export", tmp_path / "out")
    assert {path.stem for path in (tmp_path / "out").iterdir()} == {
        row["table_name"] for row in dictionary_rows()
    }
    assert len(pd.read_parquet(tmp_path / "out" / "raw.prices.parquet")) == small.value(
        "select count(*) from raw.prices"
    )


def test_sqlalchemy_reflects_and_follows_a_publish(loaded, write):
    loaded = loaded.only("series")
    engine = sa.create_engine(
        f"duckdb:///{loaded.file}", connect_args={"read_only": True}, poolclass=sa.NullPool
    )
    series = sa.Table("series", sa.MetaData(), autoload_with=engine)
    assert series.c.value.comment.startswith("The value as published")
    assert "security_days" in sa.inspect(engine).get_view_names()
    loaded.run("load", write("series.csv", "date,series,value\n2024-01-02,move,110\n"))
    assert pd.read_sql(series.select().where(series.c.series == "move"), engine).value.tolist() == [110]


_CALLS = {
    "to_32nds": "select {}to_32nds(99.5)",
    "from_32nds": "select {}from_32nds('99-16+')",
    "exchange_payment": "select {}exchange_payment('2024-01-02', '2025-02-28', '2025-08-31', '2026-02-28', 4, 4.2, 'middle', 2.5)",
    "discount_factor": "select {}discount_factor('riskfree', '2024-04-01', 2)",
    "zero_rate": "select {}zero_rate('riskfree', '2024-04-01', 2)",
    "forward_rate": "select {}forward_rate('riskfree', '2024-04-01', 2, 3)",
    "total_return": "select {}total_return('10y', '2024-04-01', '2024-04-05')",
    "period_return": "from {}period_return('10y', '2024-04-01', '2024-04-05')",
    "yearly_returns": "from {}yearly_returns('10y')",
    "as_of": "select count(*) from {}as_of('cds_spreads', '2100-01-01')",
}


def test_views_and_macros_work_under_any_name_and_the_manual_lists_those_that_need_use(small):
    assert set(_CALLS) == {name.removeprefix("macros/") for name in names_in("macros")}
    with duckdb.connect() as mine:
        mine.execute(
            f"create table par_yields as select 1 as decoy; attach '{small.file}' as other (read_only)"
        )
        for schema, view in mine.sql(
            "select schema_name, view_name from duckdb_views() where not internal"
        ).fetchall():
            count = f"select count(*) from {{}}{schema}.{view}"
            assert mine.sql(count.format("other.")).fetchall() == small.rows(count.format(""))
        need_use = set()
        for name, call in _CALLS.items():
            try:
                assert mine.sql(call.format("other.")).fetchall() == small.rows(call.format(""))
            except duckdb.CatalogException:
                need_use.add(name)
        mine.execute("use other")
        assert all(
            mine.sql(_CALLS[name].format("")).fetchall() == small.rows(_CALLS[name].format(""))
            for name in need_use
        )
    page = (Path(__file__).parents[2] / "docs" / "connections.md").read_text()
    assert (
        set(re.findall(r"`(\w+)`", page.partition("only after `use treasury`:")[2].partition(". ")[0]))
        == need_use
    )


@pytest.mark.parametrize(
    ("form", "zone"),
    [
        ("%Y-%m-%d %H:%M America/New_York", "America/New_York"),
        ("%Y-%m-%d %H:%M:%S Asia/Tokyo", "Asia/Tokyo"),
        ("%Y-%m-%d %H:%M-05:00", "Etc/GMT+5"),
        ("%Y-%m-%d %H:%M:%S %z", "Asia/Kolkata"),
        ("%Y-%m-%dT%H:%MZ", "UTC"),
        ("%Y-%m-%d %H:%M", "UTC"),
    ],
)
def test_as_of_takes_a_zone(small, form, zone):
    loaded = pd.Timestamp(small.value("select max(loaded_at) from meta.loads"), tz="UTC").tz_convert(zone)
    before, after = (
        small.value(
            f"select count(*) from as_of('cds_spreads', '{(loaded + pd.Timedelta(minutes=minutes)).strftime(form)}')"
        )
        for minutes in (-5, 5)
    )
    assert before == 0 < after
