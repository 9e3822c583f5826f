"""No publish drops a load that the user did not withdraw."""

import shutil

import duckdb
import pytest

from dagster_project.errors import RefusedError
from dagster_project.feeds.file_reader import READER_VERSION
from tests.support.warehouses import Published, assert_same_tables

pytestmark = pytest.mark.slow  # each test takes several runs


def kept_in(warehouse):
    return [Published(folder) for folder in warehouse.home.glob("kept/*")]


@pytest.mark.parametrize("gone", [["archive"], ["archive", "state"]], ids="+".join)
def test_without_its_archive_a_home_is_left_alone_until_that_is_restored(loaded, small, write, gone):
    loaded, old = loaded.only("prices"), loaded.file.read_bytes()
    for name in gone:
        shutil.rmtree(loaded.home / name)
    for command in (
        ["run", "--offline"],
        ["run"],
        ["rebuild"],
        ["load", write("a.csv", "x")],
        ["withdraw", "1"],
    ):
        assert "lacks files that the warehouse has" in loaded.run(*command, expect=1).err
    assert loaded.file.read_bytes() == old
    shutil.copytree(small.home / "archive", loaded.home / "archive")
    loaded.run("run", "--offline")
    assert_same_tables(loaded, small)
    assert not kept_in(loaded)


@pytest.mark.parametrize("also_gone", [None, "treasury.duckdb"])
def test_going_on_without_lost_files_keeps_the_last_copy_of_their_rows(loaded, small, write, also_gone):
    loaded = loaded.only("prices")
    shutil.rmtree(loaded.home / "archive")
    if also_gone:
        (loaded.home / also_gone).unlink()
    requests = write("loaded/state/downloads.jsonl", '{"request": "a", "on": "2024-04-01", "had_rows": true}\n')
    assert "--drop-missing" in loaded.run("rebuild", expect=1).err
    warned = loaded.run("rebuild", "--drop-missing").err
    [kept] = kept_in(loaded)
    assert str(kept.file) in warned
    assert_same_tables(kept, small)
    assert (loaded.rows("from prices"), requests.read_text()) == ([], "")


def test_a_damaged_copy_is_dropped_only_on_request(loaded, small):
    loaded = loaded.only("cds_spreads")
    sha256 = loaded.value("select sha256 from meta.loads where feed = 'cds'")
    (loaded.home / "archive" / sha256[:2] / sha256).unlink()
    assert "cds.csv" in loaded.run("rebuild", expect=1).err
    assert_same_tables(loaded, small)
    assert "more rows of cds/cds.csv" in loaded.run("rebuild", "--drop-missing").err
    assert (loaded.rows("from cds_spreads"), len(kept_in(loaded))) == ([], 1)


def test_a_file_that_a_new_reader_refuses_leaves_the_old_warehouse_kept(quotes_only, write, monkeypatch):
    def refuse(*arguments, **options):
        raise RefusedError("no longer")

    quotes_only.run("load", write("cds.csv", "date,tenor,spread_bp\n2024-01-02,5Y,40\n"))
    monkeypatch.setattr("dagster_project.store.working.ddl.READER_VERSION", READER_VERSION + 1)
    monkeypatch.setattr("dagster_project.store.intake.fill_raw_tables.read_file", refuse)
    assert "more rows of cds.csv" in quotes_only.run("run", "--offline").err
    assert [kept.value("select spread_bp from cds_spreads") for kept in kept_in(quotes_only)] == [40]


def test_a_reading_that_fails_does_not_replace_one_that_worked(quotes_only, write):
    file = write("cds.csv", "date,tenor,spread_bp\n2024-01-02,5Y,40\n")
    quotes_only.run("load", file)
    quotes_only.run("load", file, "--feed", "prices", expect=1)
    assert quotes_only.value("select spread_bp from cds_spreads") == 40


CDS = "date,tenor,spread_bp\n2024-01-0{},5Y,40\n"
DAYS = "select day(date) from cds_spreads order by date"


def test_lost_copies_stop_a_load_and_a_rebuild_leaves_the_working_database(quotes_only, write):
    first, second = write("2.csv", CDS.format(2)), write("3.csv", CDS.format(3))
    quotes_only.run("load", first)
    for folder in quotes_only.home.glob("archive/??"):
        shutil.rmtree(folder)
    assert "the archive has lost 2.csv" in quotes_only.run("status", "--check", expect=1).err
    assert "archived copy of 2.csv" in quotes_only.run("load", second, expect=1).err
    assert "archived copy of 2.csv" in quotes_only.run("rebuild", expect=1).err
    with duckdb.connect(quotes_only.home / "state" / "working.duckdb", read_only=True) as working:
        assert working.sql(DAYS).fetchall() == [(2,)]
    quotes_only.run("load", first)
    assert quotes_only.rows(DAYS) == [(2,), (3,)]


def test_a_lost_copy_of_a_file_in_the_inbox_is_made_again(quotes_only, write, monkeypatch):
    monkeypatch.setattr("dagster_project.store.intake.inbox._COARSEST_CLOCK_SECONDS", 0)
    monkeypatch.setenv("TSYDB_INBOX_SETTLE_SECONDS", "0")
    write("home/inbox/2.csv", CDS.format(2))
    quotes_only.run("run", "--offline")
    [copy] = quotes_only.home.glob("archive/??/*")
    copy.unlink()
    quotes_only.run("run", "--offline")
    assert copy.read_text() == CDS.format(2)


@pytest.fixture
def log(quotes_only, write):
    """Its last line is a withdrawal."""
    quotes_only.run("load", write("2.csv", CDS.format(2)), write("3.csv", CDS.format(3)))
    quotes_only.run("withdraw", "3.csv")
    return quotes_only.home / "archive" / "log.jsonl"


@pytest.mark.parametrize("from_backup", [False, True])
def test_a_damaged_log_stops_the_run_and_names_the_line(quotes_only, log, from_backup):
    whole = log.read_text()
    if from_backup:
        shutil.rmtree(quotes_only.home / "state")
        quotes_only.file.unlink()
    for damaged, line in [
        (whole[:-5], 3),
        (whole.replace("by_user", "by_usex"), 3),
        (whole.replace('"withdraw"', '"withdrav"'), 3),
        (whole.replace('"sha256"', '"sha257"', 1), 1),
        (whole.replace('"options": {}', '"options": {"dat": 1}', 1), 1),
        (whole.replace('"at": "2', '"at": "x', 1), 1),
    ]:
        log.write_text(damaged)
        assert from_backup or "is damaged" in quotes_only.run("status", "--check", expect=1).err
        for command in (["run", "--offline"], ["rebuild"]):
            assert f"line {line} of {log} is damaged" in quotes_only.run(*command, expect=1).err
    log.write_text(whole[:-1])  # only the line end is lost
    quotes_only.run("withdraw", "2.csv")
    quotes_only.run("rebuild")
    assert quotes_only.rows(DAYS) == []


def test_a_withdrawal_that_the_log_has_lost_does_not_bring_the_file_back(quotes_only, log):
    log.write_text("".join(log.read_text().splitlines(keepends=True)[:-1]))
    assert "lost the withdrawal of 3.csv" in quotes_only.run("status", "--check", expect=1).err
    assert "no longer says that 3.csv was withdrawn" in quotes_only.run("run", "--offline", expect=1).err
    quotes_only.run("rebuild", "--drop-missing")
    assert quotes_only.rows(DAYS) == [(2,)]


def test_a_withdrawal_that_damage_has_moved_to_another_file_is_told(quotes_only, log):
    log.write_text(log.read_text().replace('"withdraw", "load_id": 2', '"withdraw", "load_id": 1'))
    assert "the damaged log withdraws 2.csv" in quotes_only.run("rebuild", "--drop-missing").err
    assert [kept.rows(DAYS) for kept in kept_in(quotes_only)] == [[(2,)]]


def test_a_rotten_working_database_is_named_with_its_cure(quotes_only, log, write):
    working = quotes_only.home / "state" / "working.duckdb"
    content = bytearray(working.read_bytes())
    content[20_000::1000] = bytes(len(content[20_000::1000]))
    working.write_bytes(content)
    assert (
        "tsydb rebuild makes it again" in quotes_only.run("load", write("4.csv", CDS.format(4)), expect=1).err
    )
    quotes_only.run("rebuild")
    assert quotes_only.rows(DAYS)[0] == (2,)
