"""No publish drops a load that the user did not withdraw."""

import shutil

import pytest

from dagster_project.errors import RefusedError
from dagster_project.feeds.file_reader import READER_VERSION
from tests.support.warehouses import Published, assert_same_tables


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
    monkeypatch.setattr("dagster_project.store.ddl.READER_VERSION", READER_VERSION + 1)
    monkeypatch.setattr("dagster_project.store.fill_raw_tables.read_file", refuse)
    assert "more rows of cds.csv" in quotes_only.run("run", "--offline").err
    assert [kept.value("select spread_bp from cds_spreads") for kept in kept_in(quotes_only)] == [40]


def test_a_reading_that_fails_does_not_replace_one_that_worked(quotes_only, write):
    file = write("cds.csv", "date,tenor,spread_bp\n2024-01-02,5Y,40\n")
    quotes_only.run("load", file)
    quotes_only.run("load", file, "--feed", "prices", expect=1)
    assert quotes_only.value("select spread_bp from cds_spreads") == 40
