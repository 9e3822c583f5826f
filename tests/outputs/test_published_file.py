"""What an analyst's tools meet: comments, macros and exports."""

import pandas as pd
import sqlalchemy as sa

import pricing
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
    assert pd.read_sql(series.select(), engine).value.tolist() == [110]
