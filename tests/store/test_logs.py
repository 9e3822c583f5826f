"""The logs are the truth, and a run reads no more of them as they grow."""

import datetime as dt
import shutil
from contextlib import closing, contextmanager

import pytest

from dagster_project.read_options import ReadOptions
from dagster_project.store.archive.download_state import DownloadState
from dagster_project.store.archive.stored_files import Archive
from dagster_project.store.home import Home

CDS = "date,tenor,spread_bp\n2024-04-0{},5Y,40\n"


@pytest.fixture
def home(tmp_path):
    home = Home(tmp_path)
    home.archive.mkdir()
    home.state.mkdir()
    return home


@contextmanager
def archive_in(home):
    archive = Archive(home)
    with closing(archive.loads):
        yield archive


def add(home, name, *, commit=True):
    with archive_in(home) as archive:
        load = archive.add(archive.store(name.encode(), name, name, "load", ReadOptions()))
        if commit:
            archive.commit()
    return load.load_id


def names(home):
    with archive_in(home) as archive:
        return [load.name for load in archive.loads.after(0)]


def test_the_log_is_not_read_again_after_our_own_writes(home, monkeypatch):
    add(home, "a")
    monkeypatch.delattr("dagster_project.store.archive.load_index.read_events")
    assert [add(home, name) for name in "bac"] == [2, 1, 3]


def test_an_addition_that_was_not_logged_is_forgotten(home):
    add(home, "a")
    add(home, "b", commit=False)
    assert names(home) == ["a"]


@pytest.mark.parametrize("left", [None, b"", b"rot" * 2000])
def test_a_lost_index_is_made_again(home, left):
    add(home, "a")
    index = home.state / "loads.sqlite"
    index.unlink() if left is None else index.write_bytes(left)
    assert (add(home, "b"), names(home)) == (2, ["a", "b"])


def test_the_index_follows_a_log_that_is_newer_or_older(home):
    files = (home.state / "loads.sqlite", home.archive / "log.jsonl")
    add(home, "a")
    old_index, old_log = (file.read_bytes() for file in files)
    add(home, "b")
    files[0].write_bytes(old_index)  # as a crash between the two writes leaves it
    assert names(home) == ["a", "b"]
    files[1].write_bytes(old_log)
    assert names(home) == ["a"]


def test_a_log_that_lost_a_line_gives_no_id_twice(home):
    for name in "abc":
        add(home, name)
    log = home.archive / "log.jsonl"
    log.write_text("".join(log.read_text().splitlines(keepends=True)[::2]))
    assert (add(home, "d"), names(home)) == (4, ["a", "c", "d"])


@pytest.mark.slow
def test_a_restored_log_brings_back_a_load_from_its_middle(quotes_only, write):
    quotes_only.run("load", *(write(f"{day}.csv", CDS.format(day)) for day in (1, 2, 3)))
    log = quotes_only.home / "archive" / "log.jsonl"
    backup = shutil.copy(log, quotes_only.home / "backup")
    log.write_text("".join(log.read_text().splitlines(keepends=True)[::2]))
    quotes_only.run("rebuild", "--drop-missing")
    assert quotes_only.rows("select day(date) from cds_spreads order by date") == [(1,), (3,)]
    shutil.copy(backup, log)
    quotes_only.run("run", "--offline")
    assert quotes_only.rows("select day(date) from cds_spreads order by date") == [(1,), (2,), (3,)]


def test_the_download_log_keeps_only_what_is_current(home):
    state = DownloadState(home)
    state.note(feed="fred", first_day="2024-01-02")
    state.note(feed="dtcc", failure="down")
    for day in range(10, 30):
        state.note(failed_request="fred/a")
        state.note(request="fred/a", on=f"2024-04-{day}", had_rows=True)
    state.note(failed_request="fred/a")
    DownloadState(home).compact()
    assert len((home.state / "downloads.jsonl").read_text().splitlines()) == 4
    state = DownloadState(home)
    assert (state.first_days, state.failures) == ({"fred": dt.date(2024, 1, 2)}, {"dtcc": "down"})
    assert (state.fetched, state.failed_requests) == ({"fred/a": (dt.date(2024, 4, 29), True)}, {"fred/a"})


def test_a_download_is_stored_compressed_and_comes_back_whole(home):
    content = b"2024-04-01,4.25\n" * 1000
    with archive_in(home) as archive:
        load = archive.add(archive.store(content, "a.csv", "a.csv", "download", ReadOptions()))
        assert archive.content(load) == content
    assert sum(file.stat().st_size for file in home.archive.glob("*/*")) < len(content) / 10
