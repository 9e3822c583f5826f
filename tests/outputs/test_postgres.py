import pytest
from adbc_driver_postgresql import dbapi

from dagster_project.errors import TsydbError
from dagster_project.outputs.postgres import mirror
from dagster_project.store.home import Home


def query(url, *statements):
    """The last statement's rows, if it is a select."""
    with dbapi.connect(url, autocommit=True) as connection, connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
        return cursor.fetchall() if statements[-1].startswith("select") else None


def test_tables_keys_and_comments_arrive_and_users_views_and_grants_survive(
    loaded, postgres, write, monkeypatch
):
    loaded = loaded.only("series")
    loaded.run("sync", postgres)
    for table in ("richness", "meta.gaps", "latest_securities"):
        assert query(postgres, f"select count(*) from {table}") == loaded.rows(f"select count(*) from {table}")
    assert (
        query(postgres, "select distinct table_name from data_dictionary where to_regclass(table_name) is null")
        == []
    )
    assert query(postgres, "select count(*) from data_dictionary where table_name = 'security_days'")[0][0] > 30
    rows = "select date, cusip, richness_bp from richness order by richness_bp, date limit 50"
    assert query(postgres, rows) == loaded.rows(rows)
    assert query(
        postgres,
        "select pg_get_constraintdef(oid) from pg_constraint where conrelid = 'richness'::regclass and contype = 'p'",
    ) == [("PRIMARY KEY (date, cusip)",)]
    assert query(postgres, "select col_description('richness'::regclass, 6)")[0][0].endswith(
        "Unit: basis points."
    )

    query(
        postgres,
        "create view mine as select * from series",
        "create view wide as select * from security_days",
        "grant select on series to public",
    )
    query(postgres, "alter table liquidity drop column noise_bp")  # as an earlier version would have left it
    monkeypatch.setenv("TSYDB_SYNC_URL", postgres)
    loaded.run("load", write("series.csv", "date,series,value\n2024-01-02,'); drop table series; --,1\n"))
    assert query(postgres, "select series from mine where value = 1") == [(");_drop_table_series;_--",)]
    assert query(postgres, "select has_table_privilege('public', 'series', 'select')") == [(True,)]
    assert query(postgres, "select sum(noise_bp) from liquidity") == [
        pytest.approx(loaded.rows("select sum(noise_bp) from liquidity")[0])
    ]


def test_readers_see_the_old_tables_until_the_end_and_after_a_failure(small, postgres):
    small.run("sync", postgres, "--schema", 'odd "name"')
    table, seen = '"odd ""name""".auctions', []
    query(postgres, f"update {table} set price = -1")

    def watch_then_fail(step, done=0, total=0):
        if done == total:
            seen.extend(query(postgres, "set lock_timeout = 2000", f"select max(price) from {table}"))
            raise TsydbError("interrupted")

    with pytest.raises(TsydbError, match="interrupted"):
        mirror(Home(small.home), postgres, 'odd "name"', watch_then_fail)
    assert seen == query(postgres, f"select max(price) from {table}") == [(-1,)]


def test_a_table_of_the_users_own_is_never_emptied(small, postgres):
    query(postgres, "create table auctions as select 1 as mine")
    assert "is not tsydb's" in small.run("sync", postgres, expect=1).err
    assert query(postgres, "select mine from auctions") == [(1,)]


@pytest.mark.parametrize("password", ["hunter2-secret", "hunter2%zz", "x/hunter2"])
def test_the_password_appears_in_no_message_or_file(loaded, monkeypatch, password):
    loaded = loaded.only("series")
    monkeypatch.setenv("TSYDB_SYNC_URL", f"postgresql://analyst:{password}@127.0.0.1:9/desk?hostaddr=127.0.0.1")
    outcome = loaded.run("run", "--offline", expect=1)
    assert "the sync failed" in outcome.err
    assert "hunter2" not in outcome.err + outcome.out
    assert not [path for path in loaded.home.rglob("*") if path.is_file() and b"hunter2" in path.read_bytes()]
