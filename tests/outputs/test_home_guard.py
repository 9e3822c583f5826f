"""No query and no output file changes a home."""

import shutil

import duckdb
import pytest

import tsydb
from dagster_project.store.code_version import method_version
from tests.support.warehouses import Published


@pytest.fixture(scope="module")
def one_table(tmp_path_factory):
    file = tmp_path_factory.mktemp("one-table") / "treasury.duckdb"
    with duckdb.connect(file) as connection:
        connection.execute(
            f"""create schema meta; create table meta.info as select 'method_version' as name, '{method_version()}' as value;
            create table data_dictionary as select 'prices' as table_name, 'price' as column_name;
            create table prices as select 99 as price"""
        )
    return file


@pytest.fixture
def desk(one_table, tmp_path, write, monkeypatch):
    """The homes `home` and `other`, in a folder that is both the current one and ~."""
    for home in ("home", "other"):
        write(f"{home}/format.json", '{"format_version": 2}')
        for name in ("archive/log.jsonl", "state/runs.jsonl", "inbox/quotes.csv", "tsydb.toml"):
            write(f"{home}/{name}", "# ours\n")
        shutil.copy(one_table, tmp_path / home)
    (tmp_path / "link").symlink_to(tmp_path / "home" / "archive")
    (tmp_path / "link.json").symlink_to(tmp_path / "home" / "format.json")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    return Published(tmp_path / "home")


@pytest.fixture
def unchanged(desk, tmp_path):
    def contents():
        paths = [path for home in ("home", "other") for path in (tmp_path / home).rglob("*")]
        return {path: path.is_file() and path.read_bytes() for path in paths}

    before = contents()
    return lambda: contents() == before


@pytest.mark.parametrize(
    "query",
    [
        "copy prices to '{home}/archive/log.jsonl'",
        "copy prices to 'file://{home}/archive/log.jsonl'",
        "copy prices to 'home/state/../format.json'",
        "copy prices to 'home/new.csv'",
        "copy prices to 'other/archive/log.jsonl'",
        "copy prices to '~/home/archive/log.jsonl'",
        "set home_directory = '{home}/..'; copy prices to '~/home/tsydb.toml'",
        "copy prices to 'link/log.jsonl'",
        "copy prices to 'link.json' (use_tmp_file false)",
        'COPY prices (price) /* to */ TO "home/tsydb.toml" -- why',
        "copy\xa0prices to\xa0$$home/tsydb.toml$$",
        "select 'é;'; copy (select 'é' as \"to\") to 'home/tsydb.toml'; select 1",
        "copy (pivot prices on price using count(*)) to 'home/tsydb.toml'",
        "copy prices to ('ho' || 'me/tsydb.toml') (header)",
        "set variable target = 'home/tsydb.toml'; copy prices to (getvariable('target'))",
        "explain analyze copy prices to 'home/tsydb.toml'",
        "explain (analyze, format json) copy prices to 'home/tsydb.toml'",
        "prepare save as copy prices to 'home/tsydb.toml'; execute save",
        "prepare save as copy (select ?) to (?); execute Save('home/tsydb.toml', 'text')",
        "prepare save as copy prices to ($file); execute save(file := 'home/tsydb.toml')",
        "copy (select 1 as a, 2 as b) to '.' (partition_by a, overwrite)",
        "copy prices to E'home/tsydb\\x2etoml' with csv header",
        "copy prices to 'parts' (per_thread_output, filename_pattern '../home/inbox/new')",
        "export database 'home/archive'",
        "export database treasury to 'home' (format parquet)",
        "set enable_profiling = 'json'; set profiling_output = 'home/format.json'; select 1",
        "pragma enable_profiling = 'json'; pragma profile_output = 'home/format.json'; select 1",
        "set global \"log_query_path\" to 'home/archive/log.jsonl'; select 1",
        "set temp_directory = 'home/state'",
        "set secret_directory = 'home/state'",
        "call enable_logging(storage = 'file', storage_path = 'home/archive'); select 1",
        "from enable_logging(storage := 'file', storage_config := {{'path': 'home/archive'}}); select 1",
        "call enable_profiling(format => 'json', save_location => 'home/format.json'); select 1",
    ],
)
def test_a_statement_that_would_write_in_a_home_is_refused(desk, unchanged, query):
    query = query.format(home=desk.home)
    with pytest.raises(tsydb.TsydbError, match="tsydb home"):
        tsydb.connect(desk.home).sql(query)
    assert "tsydb home" in desk.run("sql", query, expect=2).err
    assert unchanged()


@pytest.mark.parametrize(
    ("query", "given"),
    [
        ("copy (select ?) to ?", lambda file: [file, "text"]),
        ("copy (select 1 where 1=?::int and 2>=? and 1=-?) to ?", lambda file: [file, 1, 2, 3]),
        ("copy (select $n) to $file (header)", lambda file: {"n": 1, "file": file}),
        ("copy (select $2) to $1", lambda file: [file, 1]),
        ("copy (select $n) to ($File || '')", lambda file: {"n": 1, "FILE": file}),
    ],
)
def test_a_path_may_be_a_parameter(desk, unchanged, tmp_path, query, given):
    db = tsydb.connect(desk.home)
    with pytest.raises(tsydb.TsydbError, match="tsydb home"):
        db.sql(query, given("home/tsydb.toml"))
    db.sql(query, given("mine.csv"))
    assert unchanged()
    assert (tmp_path / "mine.csv").exists()


@pytest.mark.parametrize(
    "attach",
    [
        "attach 'other/treasury.duckdb' as again -- why",
        "attach database 'duckdb:other/treasury.duckdb' as again (read_write)",
        "attach if not exists '~/other/treasury.duckdb' as again (type duckdb, read_only false)",
        "attach 'other/treasury.duckdb' as spare; use spare; detach treasury; attach 'home/treasury.duckdb' as again (readwrite)",
    ],
)
def test_a_homes_database_is_attached_for_reading_only(desk, unchanged, attach):
    db = tsydb.connect(desk.home)
    assert db.sql(f"{attach}\n; from again.prices").price.tolist() == [99]
    with pytest.raises(tsydb.TsydbError, match="read-only"):
        db.sql(f"{attach}\n; delete from again.prices")
    desk.run("sql", f"{attach}\n; delete from again.prices", expect=1)
    assert unchanged()


@pytest.mark.parametrize(
    "query",
    [
        "copy prices to 'home.csv'; from 'home.csv'",
        "copy prices to mine.csv; create temp table t (price int); copy t from 'mine.csv'; from t",
        "copy (from read_text('home/tsydb.toml')) to 'mine.csv'; from prices",
        "prepare save as copy prices to (?); execute save('mine.csv'); from 'mine.csv'",
        "copy (select *, 1 as a from prices) to 'parts' (partition_by a, overwrite); select price from 'parts/*/*.csv'",
        "copy prices to 'named' (per_thread_output, filename_pattern 'p{i}', overwrite); from 'named/p0.csv'",
        "export database 'dump'; from 'dump/prices.csv'",
        "attach 'mine.duckdb' (read_write); create or replace table mine.t as from prices; from mine.t",
        "set temp_directory = 'spill'; set temp_directory = default; set threads = 1; from prices; -- done",
        "create temp table t as select 'x' as temp_directory; update t set temp_directory = 'home'; from prices",
        "describe prices; summarize prices; explain from prices; pivot prices on price; from prices",
    ],
)
def test_everything_else_still_works(desk, unchanged, query):
    assert tsydb.connect(desk.home).sql(query).price.tolist() == [99]
    assert desk.run("sql", query, "--format", "csv").out == "price\n99\n"
    assert unchanged()


def test_a_database_in_memory_is_no_file_of_the_current_folder(desk, monkeypatch):
    monkeypatch.chdir(desk.home)
    assert len(
        tsydb.connect(desk.home).sql("attach ':memory:' as m; create table m.t as from prices; from m.t")
    )


def test_an_archive_on_another_disk_is_guarded_too(desk, tmp_path):
    (desk.home / "archive").rename(tmp_path / "disk")
    (desk.home / "archive").symlink_to(tmp_path / "disk")
    assert "tsydb home" in desk.run("sql", "copy prices to 'disk/log.jsonl'", expect=2).err
    assert "tsydb home" in desk.run("export", "disk", expect=2).err


@pytest.mark.parametrize(
    "command",
    [
        ("sql", "from prices", "--output", "home/format.json"),
        ("sql", "from prices", "--output", "other/state/new.json"),
        ("sql", "from prices", "--output", "home/inbox/new.csv"),
        ("export", "link/tables"),
        ("report", "--output", "home/treasury.duckdb"),
        ("dashboard", "--output", "home/inbox/../tsydb.toml"),
    ],
)
def test_an_output_cannot_change_a_home(desk, unchanged, command):
    assert "tsydb home" in desk.run(*command, expect=2).err
    assert unchanged()


def test_an_export_may_go_beside_a_homes_own_files(desk):
    desk.run("export", "home/tables")
    assert (desk.home / "tables" / "prices.parquet").exists()


def test_a_folder_with_only_a_copy_of_the_published_file_takes_results(desk, one_table, tmp_path):
    shutil.copy(one_table, tmp_path)
    db = tsydb.connect(tmp_path)
    assert db.sql("copy prices to 'mine.csv'; from 'mine.csv'").price.tolist() == [99]
    with pytest.raises(tsydb.TsydbError, match="tsydb home"):
        db.sql("copy prices to 'treasury.duckdb'")


def test_a_folder_above_another_home_is_not_emptied(desk, tmp_path):
    (tmp_path / "old").mkdir()
    other = (tmp_path / "other").rename(tmp_path / "old" / "other")
    query = "copy (select 1 as a, 2 as b) to 'old' (partition_by a, overwrite)"
    assert "tsydb home" in desk.run("sql", query, expect=2).err
    desk.run("sql", query.replace("overwrite", "overwrite_or_ignore"))
    assert (other / "archive" / "log.jsonl").exists()


def test_an_error_names_its_line_in_the_whole_query(desk):
    with pytest.raises(tsydb.TsydbError, match="LINE 3: "):
        tsydb.connect(desk.home).sql("-- why\n\nselect nosuch(1)")
