"""Only outdated days are computed, and the tables are the same by any road."""

import datetime as dt
import random

import pytest

from benchmarks.arrivals import split_by_day
from dagster_project.engine.recipe import RECIPES
from dagster_project.errors import TsydbError
from models import curves
from tests.support.warehouses import assert_same_tables


@pytest.fixture
def computed(monkeypatch):
    """The ranges that each table's function is asked for."""
    asked = {}
    for table, recipe in RECIPES.items():

        def spy(batch, name=table.name, compute=recipe.compute):
            asked.setdefault(name, []).append(tuple(map(str, batch.span)))
            return compute(batch)

        monkeypatch.setitem(recipe.__dict__, "compute", spy)
    return asked


def test_a_correction_reaches_later_days_and_only_those_and_can_be_withdrawn(
    empty, small_files, write, computed
):
    empty = empty.only("richness")
    cds = "date,tenor,spread_bp\n2024-03-19,5Y,{}\n"
    adjustment = "select avg(credit_adjusted_richness_bp - richness_bp) from richness where date = '2024-03-26'"
    file = write("cds.csv", cds.format(20))
    empty.run("load", small_files / "prices", small_files / "swaps", file)
    assert empty.value(adjustment) == pytest.approx(20, abs=1)

    computed.clear()
    empty.run("load", write("cds.csv", cds.format(50)))
    assert empty.value(adjustment) == pytest.approx(50, abs=2)
    assert computed["richness"] == [("2024-03-19", "2024-04-02")]
    assert "bond_analytics" not in computed

    assert "names several loads" in empty.run("withdraw", "cds.csv", expect=2).err
    empty.run("withdraw", file)
    assert empty.value(adjustment) == pytest.approx(20, abs=1)
    assert empty.rows("select status from meta.loads where feed = 'cds' order by load_id") == [
        ("loaded",),
        ("withdrawn",),
    ]


@pytest.mark.slow
def test_a_setting_recomputes_what_it_affects_and_a_new_method_everything(loaded, small, computed, monkeypatch):
    loaded = loaded.only("richness")
    (loaded.home / "tsydb.toml").write_text("recovery_pct = 70\n")
    loaded.run("run", "--offline")
    hazard = "select avg(hazard_rate_pct) from credit_curves"
    assert loaded.value(hazard) == pytest.approx(2 * small.value(hazard), rel=1e-3)
    assert {"credit_curves", "richness"} <= set(computed)
    assert not {"prices", "bond_analytics", "riskfree_nodes"} & set(computed)

    (loaded.home / "tsydb.toml").unlink()
    monkeypatch.setattr("dagster_project.engine.recipe.method_version", lambda: "another")
    loaded.run("run", "--offline")
    assert {"calendar", "prices", "bond_analytics", "riskfree_nodes", "richness"} <= set(computed)
    assert_same_tables(loaded, small)


def test_a_table_left_half_written_is_mended_even_if_the_setting_is_put_back(loaded, small, monkeypatch):
    loaded = loaded.only("credit_curves")
    recipe = RECIPES[curves.credit_curves]

    def fails_on_the_last_chunk(batch, compute=recipe.compute):
        if batch.span.last_day > dt.date(2024, 4, 5):
            raise TsydbError("stopped")
        return compute(batch)

    with monkeypatch.context() as patch:
        patch.setattr("dagster_project.engine.builder.PRICES_A_CHUNK", 2000)
        patch.setitem(recipe.__dict__, "compute", fails_on_the_last_chunk)
        patch.setenv("TSYDB_RECOVERY_PCT", "70")
        assert "stopped" in loaded.run("run", "--offline", expect=1).err
    loaded.run("run", "--offline")
    assert_same_tables(loaded, small)


@pytest.fixture
def days(small_files, tmp_path):
    """The small market as it would arrive: each feed's history first, then a folder a day."""
    return split_by_day(small_files, tmp_path / "days", 13)


@pytest.mark.slow
def test_day_by_day_gives_the_same_tables(empty, small, days, computed):
    for start, end in [(0, 8), (8, 9), (9, 10), (10, 13), (13, 14)]:  # singly across the month's end
        computed.clear()
        empty.run("load", *days[start:end])
    assert_same_tables(empty, small)
    assert {"regressions", "panel_variables"} <= set(computed)
    assert not {"panel_regressions", "event_studies"} & set(computed)  # no month or event window ended
    dated = {table.name for table, recipe in RECIPES.items() if not recipe.all_days_at_once}
    assert {"auctions", "prices", "richness"} <= dated & set(computed)
    assert min(computed[name][0][0] for name in dated & set(computed) - {"quoted_terms"}) > "2024-02"


@pytest.mark.slow
def test_any_order_in_any_chunks_gives_the_same_tables(empty, small, days, monkeypatch):
    monkeypatch.setattr("dagster_project.engine.builder.PRICES_A_CHUNK", 3000)
    paths = sorted(path for day in days for path in day.glob("*/*"))
    random.Random(1).shuffle(paths)
    for part in range(3):
        empty.run("load", *paths[part::3])
    assert_same_tables(empty, small)


@pytest.mark.slow
def test_rebuild_gives_the_same_tables(loaded, small):
    loaded = loaded.only("richness")
    (loaded.home / "state" / "working.duckdb").write_text("damaged")
    loaded.file.unlink()
    assert "tsydb rebuild" in loaded.run("run", "--offline", expect=1).err
    loaded.run("rebuild")
    assert_same_tables(loaded, small)
    assert loaded.rows("from meta.loads order by load_id") == small.rows("from meta.loads order by load_id")
