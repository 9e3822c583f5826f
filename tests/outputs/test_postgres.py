from contextlib import contextmanager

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


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr("dagster_project.outputs.postgres_locks.LOCK_TIMEOUT_SECONDS", 0.8)
    monkeypatch.setattr("dagster_project.outputs.postgres_locks.PAUSES_SECONDS", (0,))


@contextmanager
def open_transaction(url, statement):
    """The server ends it in time, so that a sync that waits for it fails the test and does not hang it."""
    with dbapi.connect(f"{url}?application_name=desk") as connection, connection.cursor() as cursor:
        cursor.execute("set idle_in_transaction_session_timeout = '30s'")
        cursor.execute(f"do $$ begin {statement}; end $$")
        cursor.execute("select pg_backend_pid(), to_char(now() at time zone 'UTC', 'YYYY-MM-DD HH24:MI:SS')")
        yield connection, *cursor.fetchall()[0]


def test_the_sync_gives_up_on_any_lock_and_says_who_holds_it(small, postgres, impatient):
    small.run("sync", postgres)
    query(postgres, "alter table liquidity drop column noise_bp", "update auctions set price = -1")
    query(postgres, "delete from meta.mirrored where name like '%.priced_days %'")  # as if the view had changed
    for statement in (
        "perform from liquidity",
        "perform from priced_days",
        "perform pg_advisory_xact_lock(hashtext('tsydb'))",
        "update auctions set price = 1",
        "lock auctions in share mode",
    ):
        with open_transaction(postgres, statement) as (_, pid, since):
            errors = small.run("sync", postgres, expect=1).err
        who = f"process {pid} (user postgres, application desk, since {since} UTC)"
        assert f"Waiting for {who}" in errors, statement
        assert f"gave up after 2 tries, and PostgreSQL is as it was: it needs a lock held by {who}" in errors
        assert query(postgres, "select max(price) from auctions") == [(-1,)]


def test_readers_get_in_between_tries_and_the_sync_goes_on_once_it_can(small, postgres, impatient):
    small.run("sync", postgres)
    query(
        postgres, "alter table liquidity drop column noise_bp", "alter table auctions drop column price cascade"
    )
    seen = []
    with open_transaction(postgres, "perform from liquidity") as (connection, *_):

        def read_then_finish(step, done=0, total=0):
            if step.startswith("Waiting"):
                seen.extend(
                    query(postgres, "set lock_timeout = 2000", "select 1 from auctions, liquidity limit 1")
                )
                connection.rollback()

        mirror(Home(small.home), postgres, None, read_then_finish)
    assert seen == [(1,)]
    assert query(postgres, "select count(noise_bp) > 0 from liquidity") == [(True,)]


@pytest.mark.parametrize(
    ("connections", "who"), [(5, "application desk, since a time"), (1, "another session")]
)
def test_a_plain_role_is_told_as_much_as_it_may_see(small, postgres, monkeypatch, connections, who):
    monkeypatch.setattr("dagster_project.outputs.postgres_locks.PAUSES_SECONDS", ())
    monkeypatch.setattr("dagster_project.outputs.postgres_locks.LOCK_TIMEOUT_SECONDS", 3)  # to log in and ask
    role = postgres.rpartition("/")[2]
    query(postgres, f"create role {role} login password 'plain' connection limit {connections}")
    url = f"postgresql://{role}:plain@{postgres.rpartition('@')[2]}"
    try:
        with open_transaction(postgres, "perform pg_advisory_xact_lock(hashtext('tsydb'))"):
            assert who in small.run("sync", url, expect=1).err
    finally:
        query(postgres, f"drop role {role}")
