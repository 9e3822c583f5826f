"""Files that are read in other processes."""

import datetime as dt
import multiprocessing
import os
import subprocess
import sys
from itertools import islice

import pytest

from dagster_project.read_options import ReadOptions
from dagster_project.store import readers
from models import raw
from tests.support.warehouses import Published

CDS = "date,tenor,spread_bp\n{},5Y,{}\n"


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(readers, "core_count", lambda: 2)


@pytest.mark.slow
def test_many_files_load_as_they_do_one_by_one(quotes_only, write, tmp_path, monkeypatch):
    for number in range(readers.FEWEST_FILES):
        write(f"many/{number:03}.csv", CDS.format(dt.date(2023, 1, 2) + dt.timedelta(number // 2), 20 + number))
    write("many/050_bad_row.csv", CDS.format("2023-06-01", 30) + "2023-06-02,5Y,high\n")
    write("many/060_refused.csv", "who,what\n1,2\n")
    write("many/070_needs_terms.csv", "date,coupon,maturity,price\n2023-06-01,4,2030-02-28,99.5\n")
    here, read_file = [], readers.read_file
    monkeypatch.setattr(
        "dagster_project.store.fill_raw_tables.read_file",
        lambda content, name, *more, **named: here.append(name) or read_file(content, name, *more, **named),
    )
    quotes_only.run("load", tmp_path / "many", expect=1)
    assert (set(here), multiprocessing.active_children()) == ({"060_refused.csv", "070_needs_terms.csv"}, [])

    monkeypatch.setattr(readers, "core_count", lambda: 1)
    alone = Published(tmp_path / "alone", quotes_only.tables)
    alone.run("load", tmp_path / "many", expect=1)
    for query in (
        "from raw.cds_spreads",
        "from meta.rejected_rows",
        "select * exclude (loaded_at) from meta.loads",
    ):
        assert quotes_only.rows(f"{query} order by all") == alone.rows(f"{query} order by all") != []


@pytest.mark.slow
def test_a_dead_reader_leaves_the_rest_to_the_caller():
    file = readers.Unread(
        CDS.format("2023-06-01", 30).encode(), "cds.csv", ReadOptions(), dt.date(2024, 1, 1), False
    )
    before, pool = set(multiprocessing.active_children()), readers.Readers()
    pool.start()
    readings = pool.readings([file] * 2000)
    assert next(readings).rows[raw.cds_spreads]["spread_bp"] == 30
    (set(multiprocessing.active_children()) - before).pop().kill()
    assert list(islice(readings, 1999))[-1] is None
    pool.stop()


@pytest.mark.slow
def test_readers_neither_run_a_users_script_again_nor_outlive_it(write):
    script = write(
        "script.py",
        "import os\nfrom dagster_project.store.readers import Readers\nprint('ran', flush=True)\n"
        "readers = Readers()\nreaders.start()\nnext(readers.readings([None]))\nos._exit(0)\n",
    )
    # The readers hold the output open, so this returns only once they have ended.
    environment = os.environ | {"NUMBA_NUM_THREADS": "2"}
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120, env=environment)
    assert ran.stdout == "ran\n"
