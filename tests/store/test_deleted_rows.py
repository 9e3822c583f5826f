"""Plain DuckDB gives the right top row of a published file, whatever was deleted from it."""

import random

import duckdb
import pytest

from dagster_project.store.connections import open_read_only, open_working
from dagster_project.store.publishing.deleted_rows import (
    checkpoint_without_deleted_rows,
    tables_with_deleted_rows,
)

ENDS = "select (from t order by x limit 1), (from t order by x desc limit 1)"


@pytest.fixture
def thinned(tmp_path):
    """The last row group holds a 5, and held a 1,000,000."""
    with open_working(tmp_path / "a.duckdb") as connection:
        connection.execute(
            """create table t as select range as x from range(400000); checkpoint;
            insert into t values (1000000), (5); checkpoint;
            delete from t where x = 1000000; checkpoint"""
        )
    return tmp_path / "a.duckdb"


def test_our_own_connections_are_right_on_such_a_file(thinned):
    for opener in (open_working, open_read_only):
        with opener(thinned) as connection:
            assert connection.sql(ENDS).fetchall() == [(0, 399_999)]


def test_only_the_thinned_groups_are_written_again(thinned):
    blocks = "select block_id, block_offset from pragma_storage_info('t') where row_group_id < 3"
    with open_working(thinned) as connection:
        before = connection.sql(blocks).fetchall()
        assert tables_with_deleted_rows(connection) == ['"main"."t"']
        checkpoint_without_deleted_rows(connection)
        assert connection.sql(blocks).fetchall() == before
    with duckdb.connect(thinned, read_only=True) as plain:
        assert plain.sql(ENDS).fetchall() == [(0, 399_999)]


@pytest.mark.parametrize("seed", range(3))
def test_any_history_of_writes_leaves_the_right_rows_and_ends(tmp_path, seed):
    draw, file, rows = random.Random(seed), tmp_path / "a.duckdb", set()
    for _ in range(8):
        with open_working(file) as connection:
            connection.execute("create table if not exists t (x bigint)")
            for _ in range(draw.randint(1, 3)):
                first, size = draw.randrange(300_000), draw.choice([2, 500, 130_000])
                connection.execute("delete from t where x >= ? and x < ?", [first, first + size])
                connection.execute("insert into t from range(?, ?)", [first, first + size])
                rows |= set(range(first, first + size))
            end = draw.choice([min, max])(rows)
            connection.execute("delete from t where x = ?", [end])
            rows.remove(end)
            checkpoint_without_deleted_rows(connection)
        with duckdb.connect(file, read_only=True) as plain:
            assert plain.sql(ENDS).fetchall() == [(min(rows), max(rows))]
            assert plain.sql("select count(*), sum(x) from t").fetchall() == [(len(rows), sum(rows))]


@pytest.mark.slow
def test_the_latest_row_is_right_after_a_withdrawal(quotes_only, write):
    old = "".join(
        f"{1900 + year}-01-{day:02},s{n},1\n" for year in range(100) for day in range(1, 26) for n in range(60)
    )
    quotes_only.run("load", write("old.csv", f"date,series,value\n{old}2024-03-01,a,1\n"))
    quotes_only.run(
        "load",
        write("a.csv", "date,series,value\n2024-04-01,a,1\n"),
        write("b.csv", "date,series,value\n2000-06-01,a,1\n"),
    )
    quotes_only.run("withdraw", "a.csv")
    assert str(quotes_only.value("select date from series order by date desc limit 1")) == "2024-03-01"
    with duckdb.connect(quotes_only.file, read_only=True) as plain:
        assert tables_with_deleted_rows(plain) == []
