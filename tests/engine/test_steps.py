"""Tables that are built at the same time."""

from dataclasses import replace

from dagster_project.engine.recipe import RECIPES
from dagster_project.errors import TsydbError
from models import market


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
