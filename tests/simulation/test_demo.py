"""The simulated market, and the demo that is built on it."""

import filecmp

from dagster_project.simulation.market_files import write_market
from dagster_project.simulation.simulated_market import Market
from models.dictionary import public_tables


def test_the_same_seed_gives_the_same_files(small_market, small_files, tmp_path):
    write_market(Market(small_market.planted), tmp_path)
    names = [str(path.relative_to(small_files)) for path in small_files.rglob("*.*")]
    assert filecmp.cmpfiles(small_files, tmp_path, names, shallow=False)[0] == names


def test_nothing_is_rejected_set_aside_or_failed(demo):
    assert demo.value("select count(*) from meta.rejected_rows") == 0
    assert demo.rows("from meta.checks where not passed") == []
    assert demo.rows("from meta.gaps where reason like 'set aside%'") == []


def test_no_feed_is_stale(demo):
    assert "stale" not in demo.run("status").out


def test_every_table_that_the_demo_feeds_has_rows(demo):
    unfed = {"securities_lending", "amounts_outstanding", "floater_pair_premia"}
    names = [table.name for table in public_tables() if table.schema is None]
    assert {name for name in names if not demo.rows(f"from {name} limit 1")} == unfed


def test_the_demo_shows_each_analytic_and_says_it_is_simulated(demo):
    printed = (demo.home / "printed.txt").read_text()
    for column in ("treasury_spline", "richness_bp", "excess_spread_bp", "mean_bp", "Try a query"):
        assert column in printed
    assert (
        printed.splitlines().index(next(line for line in printed.splitlines() if "treasury_spline" in line)) < 6
    )
    assert "SIMULATED" in printed
    assert "SIMULATED" in demo.run("status").out
    assert "SIMULATED" in demo.run("sql", "select 1").err
    assert demo.value("select value from meta.info where name = 'is_simulated'") == "true"


def test_simulated_and_real_data_never_mix(demo, loaded, small_files):
    assert "never mixes" in loaded.run("demo", expect=1).err
    assert "never mixes" in loaded.run("load", demo.home / "simulated-market" / "cds", expect=1).err
    assert "never mixes" in demo.run("load", small_files / "cds", expect=1).err
