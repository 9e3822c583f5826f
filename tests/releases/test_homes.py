"""The homes that releases wrote, as write_home.py tells. Never write those samples again."""

import datetime as dt
import shutil
import tarfile
from pathlib import Path

import pytest

from dagster_project.queries import names_in

*EARLIER, LATEST = sorted(Path(__file__).parent.glob("home_*.tar.xz"))


@pytest.fixture(
    params=[*(pytest.param(path, marks=pytest.mark.slow) for path in EARLIER), LATEST],
    ids=lambda path: path.name[:6],
)
def released(empty, request):
    with tarfile.open(request.param) as packed:
        packed.extractall(empty.home, filter="data")
    return empty


@pytest.mark.slow
def test_it_can_be_read_before_any_run(released, tmp_path):
    assert "letter.txt" in released.run("status").out
    for name in names_in("examples"):
        released.run("sql", name.removeprefix("examples/"))
    assert "2024-04-05" in released.run("sql", "cheapest_bonds").out
    released.run("report", "--output", tmp_path / "report.html")
    released.run("export", tmp_path / "tables")


@pytest.mark.parametrize("from_backup", [pytest.param(False, marks=pytest.mark.slow), True])
def test_it_opens_with_every_input_and_its_history(released, from_backup):
    released = released.only("richness", "series") if from_backup else released
    inputs = released.rows(
        "select table_name, string_agg(column_name order by position) from data_dictionary where table_name like 'raw.%' group by 1"
    )
    queries = [f"select {columns} from {table} order by all" for table, columns in inputs]
    queries.append(
        "select load_id, loaded_at, file_name, sha256, origin, status, withdrawn_at from meta.loads order by 1"
    )
    before = list(map(released.rows, queries))
    loaded_at = dict(released.rows("select file_name, min(loaded_at) from meta.loads group by 1"))
    if from_backup:
        shutil.rmtree(released.home / "state")
        released.file.unlink()

    assert "Published" in released.run("run", "--offline").out
    assert list(map(released.rows, queries)) == before
    assert not (released.home / "kept").exists()
    assert released.rows("select day(date), spread_bp from cds_spreads where month(date) = 3 order by 1") == [
        (1, 44),
        (4, 41),
        (5, 41.5),
    ]
    assert released.rows("select date, rate_pct from swap_rates where month(date) < 4") == [
        (dt.date(2024, 2, 1), 4.25)
    ]
    assert released.rows("from series where series != 'cpiaucns'") == []
    assert released.rows(
        f"select spread_bp from as_of('cds_spreads', '{loaded_at['cds.csv']}') where month(date) = 3"
    ) == [(40,)]
    assert released.rows(
        f"select value from as_of('series', '{loaded_at['wrong.csv']}') where series = 'move'"
    ) == [(999,)]
    assert released.value("select value from meta.info where name = 'recovery_pct'") == "25.0"
    assert released.value("select count(*) from meta.runs") == (1 if from_backup else 10)
    assert released.value("select count(distinct date) from richness") == 2
