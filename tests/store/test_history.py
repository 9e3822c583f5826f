"""Corrections, the past as it was known, and the same tables by any road."""

import datetime as dt
import json
import random
import re

import pytest

from benchmarks.arrivals import split_by_day
from dagster_project.assets.declaring import RECIPES
from dagster_project.errors import TsydbError
from dagster_project.simulation.files import write_market
from dagster_project.simulation.market import Market
from dagster_project.simulation.planted import Planted
from dagster_project.store.home import utc_now
from models import curves
from tests.support.warehouses import Published, assert_same_tables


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


def test_a_provisional_price_becomes_final_and_stays_final(empty, small, small_files, write):
    final = small_files / "prices" / "securityprice_2024-04-05.csv"
    morning = re.sub(r",[\d.]+\r\n", ",0.000000\r\n", final.read_bytes().decode())
    query = "select distinct is_provisional, settlement_date from prices"
    empty.run("load", write("morning/securityprice_2024-04-05.csv", morning))
    assert empty.rows(query) == [(True, dt.date(2024, 4, 5))]
    noon = utc_now()

    empty.run("load", final, write("z/securityprice_2024-04-05.csv", morning + "\r\n"))
    assert empty.rows(query) == [(False, dt.date(2024, 4, 8))]
    yields = "select cusip, yield_pct from bond_analytics where date = '2024-04-05' and cusip like 'SIM0%' order by cusip"
    assert empty.rows(yields) == small.rows(yields)
    in_new_york = f"{noon - dt.timedelta(hours=5)}-05"
    for moment in (f"'{noon}'", f"timestamp '{noon}'", f"'{in_new_york}'", f"timestamptz '{in_new_york}'"):
        assert empty.rows(f"select distinct is_provisional from as_of('prices', {moment})") == [(True,)]
    assert empty.rows("select distinct is_provisional from as_of('prices', now())") == [(False,)]
    assert empty.rows("from as_of('prices', date '2020-01-01')") == []


def test_a_revised_rate_outranks_the_first_print_in_any_order(empty, write):
    def reply(rate, mark):
        return json.dumps(
            {
                "refRates": [
                    {
                        "effectiveDate": "2024-04-01",
                        "type": "SOFR",
                        "percentRate": rate,
                        "revisionIndicator": mark,
                    }
                ]
            }
        )

    empty.run("load", write("a.json", reply(5.35, "R")), write("b.json", reply(5.31, "")))
    assert empty.value("select rate_pct from repo_rates") == 5.35
    assert empty.value("select count(*) from raw.repo_rates") == 2


def test_a_correction_reaches_later_days_and_only_those_and_can_be_withdrawn(
    empty, small_files, write, computed
):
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


def test_a_file_changed_back_or_read_another_way_replaces_its_last_reading(empty, write):
    for spread in (20, 50, 20):
        empty.run(
            "load", write("cds.csv", f"date,tenor,spread_bp\n01/02/2024,5Y,{spread}\n"), "--date-order", "mdy"
        )
    assert empty.rows("select date, spread_bp from cds_spreads") == [(dt.date(2024, 1, 2), 20)]
    for order in ("mdy", "dmy"):
        empty.run("load", write("series.csv", "date,series,value\n01/02/2024,x,1\n"), "--date-order", order)
    assert empty.rows("select date from series") == [(dt.date(2024, 2, 1),)]


def test_a_setting_recomputes_what_it_affects_and_a_new_method_everything(loaded, small, computed, monkeypatch):
    (loaded.home / "tsydb.toml").write_text("recovery_pct = 70\n")
    loaded.run("run", "--offline")
    hazard = "select avg(hazard_rate_pct) from credit_curves"
    assert loaded.value(hazard) == pytest.approx(2 * small.value(hazard), rel=1e-3)
    assert {"credit_curves", "richness"} <= set(computed)
    assert not {"prices", "bond_analytics", "riskfree_nodes"} & set(computed)

    (loaded.home / "tsydb.toml").unlink()
    monkeypatch.setattr("dagster_project.assets.building.method_version", lambda: "another")
    loaded.run("run", "--offline")
    assert set(computed) == {table.name for table in RECIPES}
    assert_same_tables(loaded, small)


def test_a_table_left_half_written_is_mended_even_if_the_setting_is_put_back(loaded, small, monkeypatch):
    recipe = RECIPES[curves.credit_curves]

    def fails_on_the_last_chunk(batch, compute=recipe.compute):
        if batch.span.last_day > dt.date(2024, 4, 5):
            raise TsydbError("stopped")
        return compute(batch)

    with monkeypatch.context() as patch:
        patch.setattr("dagster_project.assets.building.PRICES_A_CHUNK", 2000)
        patch.setitem(recipe.__dict__, "compute", fails_on_the_last_chunk)
        patch.setenv("TSYDB_RECOVERY_PCT", "70")
        assert "stopped" in loaded.run("run", "--offline", expect=1).err
    loaded.run("run", "--offline")
    assert_same_tables(loaded, small)


@pytest.fixture
def days(small_files, tmp_path):
    """The small market as it would arrive: each feed's history first, then a folder a day."""
    return split_by_day(small_files, tmp_path / "days", 13)


def test_day_by_day_gives_the_same_tables(empty, small, days, computed):
    for start, end in [(0, 8), (8, 9), (9, 10), (10, 13), (13, 14)]:  # singly across the month's end
        computed.clear()
        empty.run("load", *days[start:end])
    assert_same_tables(empty, small)
    assert {"regressions", "panel_variables"} <= set(computed)
    assert not {"panel_regressions", "event_studies"} & set(computed)  # no month or event window ended
    dated = {table.name for table, recipe in RECIPES.items() if not recipe.whole}
    assert {"auctions", "prices", "richness"} <= dated & set(computed)
    assert min(computed[name][0][0] for name in dated & set(computed) - {"quoted_terms"}) > "2024-02"


@pytest.mark.parametrize("seed", [1, 2])
def test_any_order_in_any_chunks_gives_the_same_tables(empty, small, days, monkeypatch, seed):
    monkeypatch.setattr("dagster_project.assets.building.PRICES_A_CHUNK", 2000 * seed)
    paths = sorted(path for day in days for path in day.glob("*/*"))
    random.Random(seed).shuffle(paths)
    for part in range(3):
        empty.run("load", *paths[part::3])
    assert_same_tables(empty, small)


def test_a_late_price_file_completes_the_event_windows_around_it(empty, tmp_path):
    planted = Planted(first_day=dt.date(2024, 1, 2), last_day=dt.date(2024, 4, 30), strips_days=0)
    write_market(Market(planted), files := tmp_path / "market")
    paths = [path for feed in ("auctions", "prices", "swaps") for path in (files / feed).iterdir()]
    late = files / "prices" / "securityprice_2024-01-30.csv"  # the eve of the window around February's end
    at_once, studies = Published(tmp_path / "at-once"), "from event_studies order by all"
    at_once.run("load", *paths)
    empty.run("load", *set(paths) - {late})
    assert empty.rows(studies) != at_once.rows(studies)
    empty.run("load", late)
    assert empty.rows(studies) == at_once.rows(studies)
    assert empty.value("select max(event_day) from event_studies") == 20


def test_terms_follow_the_last_priced_day_across_years(empty, write, monkeypatch):
    monkeypatch.setattr("dagster_project.assets.building.PRICES_A_CHUNK", 1)
    header = "date,cusip,clean_price,security_type,coupon_pct,maturity_date\n"

    def load(day, coupon):
        empty.run("load", write(f"{day}.csv", f"{header}{day},91282CJL6,100,note,{coupon},2030-11-30\n"))

    def terms():
        return empty.rows("select coupon_pct, first_seen_date::varchar from securities")

    load("2025-01-02", "")
    load("2024-12-31", 4)  # the 366th day of its year
    load("2023-01-03", 3)
    assert terms() == [(4, "2023-01-03")]
    empty.run("withdraw", "2024-12-31.csv")
    assert terms() == [(3, "2023-01-03")]


def test_rebuild_gives_the_same_tables(loaded, small):
    (loaded.home / "state" / "working.duckdb").write_text("damaged")
    loaded.file.unlink()
    assert "tsydb rebuild" in loaded.run("run", "--offline", expect=1).err
    loaded.run("rebuild")
    assert_same_tables(loaded, small)
    assert loaded.rows("from meta.loads order by load_id") == small.rows("from meta.loads order by load_id")
