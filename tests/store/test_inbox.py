"""The folder into which users drop files."""

import datetime as dt
import os
import threading
import time
from dataclasses import replace

import pytest

from dagster_project.store.intake.archive_user_files import UserFile


@pytest.mark.slow
def test_the_inbox_takes_folder_options_and_waits_for_a_growing_file(quotes_only, write):
    write(
        "home/tsydb.toml",
        '[inbox."desk/london"]\nfeed = "cds"\ndate_order = "dmy"\ncolumns = {spread_bp = "Level"}\n',
    )
    write("home/inbox/desk/london/today.csv", "date;tenor;Level\n01/02/2024;5Y;41,5\n")
    write("home/inbox/junk.txt", "nothing")
    growing, stop = write("home/inbox/growing.csv", "date,series,value\n"), threading.Event()

    def grow():
        while not stop.wait(0.2):
            with growing.open("a") as file:
                file.write("2024-01-02,move,1\n")

    writer = threading.Thread(target=grow)
    writer.start()
    try:
        outcome = quotes_only.run("run", "--offline", expect=1)
    finally:
        stop.set()
        writer.join()
    assert "junk.txt was refused" in outcome.err
    assert "growing.csv for the next run" in outcome.err
    assert quotes_only.rows("select date, spread_bp from cds_spreads") == [(dt.date(2024, 2, 1), 41.5)]
    assert quotes_only.rows("from series") == []

    os.utime(growing, (time.time() - 60,) * 2)
    quotes_only.run("run", "--offline")
    assert quotes_only.value("select count(*) from series") == 1
    assert "junk.txt" in quotes_only.run("status").out


@pytest.fixture
def opened(monkeypatch):
    """The names of the users' files that are read, in an inbox whose clock is fine enough to trust at once."""
    names, read = [], UserFile.read
    monkeypatch.setattr(UserFile, "read", lambda file: names.append(file.name) or read(file))
    monkeypatch.setattr("dagster_project.store.intake.inbox._COARSEST_CLOCK_SECONDS", 0)
    monkeypatch.setenv("TSYDB_INBOX_SETTLE_SECONDS", "0")
    return names


def test_an_inbox_file_is_opened_again_only_if_it_or_its_options_changed(quotes_only, write, opened):
    file = write("home/inbox/cds.csv", "date,tenor,spread_bp\n01/02/2024,5Y,40\n")

    def run(order):
        write("home/tsydb.toml", f'[inbox."."]\ndate_order = "{order}"\n')
        opened.clear()
        quotes_only.run("run", "--offline")
        return opened, quotes_only.rows("select date::varchar, spread_bp from cds_spreads")

    assert run("mdy") == (["cds.csv"], [("2024-01-02", 40)])
    assert run("mdy") == ([], [("2024-01-02", 40)])
    before = file.stat()
    file.write_text(file.read_text().replace("40", "50"))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))  # as a copy that keeps times would
    assert run("mdy") == (["cds.csv"], [("2024-01-02", 50)])
    assert ("2024-02-01", 50) in run("dmy")[1]


def test_an_inbox_file_is_not_trusted_by_a_stamp_that_another_write_could_share(
    quotes_only, write, opened, monkeypatch
):
    monkeypatch.setattr("dagster_project.store.intake.inbox._COARSEST_CLOCK_SECONDS", 3600)
    write("home/inbox/cds.csv", "date,tenor,spread_bp\n2024-01-02,5Y,40\n")
    for _ in range(2):
        quotes_only.run("run", "--offline")
    assert opened == ["cds.csv"] * 2


@pytest.mark.slow
@pytest.mark.parametrize("logged_by_path", [False, True], ids=["now", "format 2"])
def test_files_in_the_inbox_are_known_after_the_home_has_moved(quotes_only, write, opened, logged_by_path):
    def run(home, spread, order):
        (home.home / "inbox" / "cds.csv").write_text(f"date,tenor,spread_bp\n01/02/2024,5Y,{spread}\n")
        (home.home / "tsydb.toml").write_text(f'[inbox."."]\ndate_order = "{order}"\n')
        home.run("run", "--offline")
        return home.rows("select date::varchar, spread_bp from cds_spreads")

    write("home/inbox/cds.csv", "")
    run(quotes_only, 40, "mdy")
    run(quotes_only, 50, "mdy")
    if logged_by_path:
        log = quotes_only.home / "archive" / "log.jsonl"
        log.write_text(log.read_text().replace('"inbox/', f'"{quotes_only.home}/inbox/'))
    moved = replace(quotes_only, home=quotes_only.home.rename(quotes_only.home.with_name("moved")))
    assert run(moved, 40, "mdy") == [("2024-01-02", 40)]
    assert run(moved, 40, "dmy") == [("2024-02-01", 40)]
