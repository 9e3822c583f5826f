"""Tables that are built at the same time."""

import threading
from dataclasses import replace

from dagster_project.engine.recipe import RECIPES
from dagster_project.errors import TsydbError
from models import market


def test_independent_tables_are_computed_at_once(empty, small_files, monkeypatch):
    monkeypatch.setattr("dagster_project.engine.side_by_side.core_count", lambda: 2)
    both = threading.Barrier(2, timeout=60)
    for table in (market.repo_rates, market.special_repo):

        def meet(batch, compute=RECIPES[table].compute):
            both.wait()
            return compute(batch)

        monkeypatch.setitem(RECIPES, table, replace(RECIPES[table], compute=meet))
    empty.only("repo_rates", "special_repo").run("load", small_files / "repo")
    assert empty.value("select count(*) from repo_rates") == 3 * 14


def test_a_failed_table_stops_the_publish_and_the_next_run_finishes(loaded, write, monkeypatch):
    def fail(batch):
        raise TsydbError("planted fault")

    loaded = loaded.only("cds_spreads")
    before = loaded.file.read_bytes()
    with monkeypatch.context() as patch:
        patch.setitem(RECIPES, market.cds_spreads, replace(RECIPES[market.cds_spreads], compute=fail))
        quotes = write("cds.csv", "date,tenor,spread_bp\n2024-04-02,4Y,17\n")
        assert loaded.run("load", quotes, expect=1).err.count("planted fault") == 1
    assert loaded.file.read_bytes() == before
    loaded.run("run", "--offline")
    assert loaded.rows("select spread_bp from cds_spreads where tenor = '4Y'") == [(17,)]
