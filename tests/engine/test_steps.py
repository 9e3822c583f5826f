"""The steps of a run, and what Dagster is told of them."""

import re
import shutil
import time
from dataclasses import replace
from graphlib import TopologicalSorter

import dagster as dg
import pytest

from dagster_project.automation import published_by_commands
from dagster_project.definitions import defs
from dagster_project.engine.recipe import RECIPES
from dagster_project.engine.table_assets import DateRange
from dagster_project.errors import TsydbError, UsageError
from dagster_project.store.code_version import method_files
from dagster_project.store.own_packages import PACKAGES_FOLDER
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


def materialize(home, monkeypatch, *names, **options):
    monkeypatch.setenv("TSYDB_HOME", str(home))
    selection = dg.AssetSelection.assets(*names).without_checks() if "published" in names else list(names)
    return dg.materialize(
        defs.assets, selection=selection, resources=defs.resources, raise_on_error=False, **options
    )


@pytest.mark.slow
def test_a_steps_time_and_failure_are_its_own(loaded, monkeypatch):
    def fail_slowly(batch):
        time.sleep(1)
        raise TsydbError("planted fault")

    monkeypatch.setitem(RECIPES, market.series, replace(RECIPES[market.series], compute=fail_slowly))
    forced = {name: {"config": {"start": "2024-04-01"}} for name in ("repo_rates", "series")}
    events = materialize(loaded.home, monkeypatch, *forced, run_config={"ops": forced}).all_events
    assert [event.step_key for event in events if event.is_step_failure] == ["series"]
    [success] = (event for event in events if event.is_step_success)
    assert success.step_key == "repo_rates"
    assert success.event_specific_data.duration_ms < 1000


def test_any_asset_says_that_it_is_not_published_and_publishing_names_the_job(loaded, monkeypatch):
    (loaded.home / "tsydb.toml").write_text("recovery_pct = 30\noffline = true")
    names = ["credit_curves", "security_days", "raw/prices", "inbox", "downloads/fred"]
    events = materialize(loaded.home, monkeypatch, *names).get_asset_materialization_events()
    notes = {
        event.asset_key.to_user_string(): event.materialization.metadata["published"].value for event in events
    }
    assert sorted(notes) == sorted(names)
    assert all(note.startswith("Not published yet") for note in notes.values())
    [failure] = materialize(loaded.home, monkeypatch, "published").get_step_failure_events()
    assert "Run the job build" in failure.event_specific_data.error.to_string()


def test_publishing_alone_is_refused_while_an_archived_file_is_unread(loaded, monkeypatch):
    (loaded.home / "tsydb.toml").write_text("inbox_settle_seconds = 0")
    (loaded.home / "inbox" / "cds.csv").write_text("date,tenor,spread_bp\n2024-04-02,4Y,17\n")
    [failure] = materialize(loaded.home, monkeypatch, "inbox", "published").get_step_failure_events()
    assert "out of date: raw.*. Run the job build" in failure.event_specific_data.error.to_string()


@pytest.mark.parametrize(
    "days", [{"start": "02/01/2024"}, {"end": "2024-02-31"}, {"start": "2024-02-10", "end": "2024-01-31"}]
)
def test_a_wrong_range_of_dates_is_the_users_to_mend(days):
    with pytest.raises(UsageError, match=f"YYYY-MM-DD, the earlier first.*{next(iter(days.values()))}"):
        DateRange(**days).spans()


def test_the_ui_learns_what_a_command_has_published_once(small, monkeypatch):
    monkeypatch.setenv("TSYDB_HOME", str(small.home))
    with dg.instance_for_test() as instance:
        events = published_by_commands(
            dg.build_sensor_context(instance=instance, definitions=defs)
        ).asset_events
        told = {event.asset_key: event for event in events if isinstance(event, dg.AssetMaterialization)}
        keys = defs.resolve_asset_graph().get_all_asset_keys()
        assert set(told) == set(keys)
        # Dagster shows an asset as stale unless it has heard of all its inputs, and earlier.
        order, graph = list(told), defs.resolve_asset_graph()
        assert all(graph.get(key).parent_keys <= set(order[:place]) for place, key in enumerate(order))
        assert told[dg.AssetKey("prices")].metadata["dagster/row_count"].value == small.value(
            "select count(*) from prices"
        )
        checks = {
            event.asset_check_key: event for event in events if isinstance(event, dg.AssetCheckEvaluation)
        }
        assert set(checks) == {
            key for key in defs.resolve_asset_graph().asset_check_keys if key.asset_key in told
        }
        assert checks[dg.AssetCheckKey(dg.AssetKey("prices"), "is_fresh")].description.startswith("stale")
        instance.report_runless_asset_event(told[dg.AssetKey("published")])
        assert isinstance(
            published_by_commands(dg.build_sensor_context(instance=instance, definitions=defs)), dg.SkipReason
        )


def test_a_simulated_market_is_fresh_as_of_its_end(demo, monkeypatch, tmp_path):
    monkeypatch.setenv("TSYDB_HOME", str(shutil.copytree(demo.home, tmp_path / "home")))
    checks = dg.AssetSelection.checks(dg.AssetCheckKey(dg.AssetKey("prices"), "is_fresh"))
    result = dg.materialize([*defs.assets, *defs.asset_checks], selection=checks, resources=defs.resources)
    assert [(check.passed, check.description) for check in result.get_asset_check_evaluations()] == [
        (True, "fresh")
    ]


def test_the_subjects_run_one_way_and_the_views_have_their_lineage():
    graph, order = defs.resolve_asset_graph(), TopologicalSorter()
    for node in graph.asset_nodes:
        order.add(
            node.group_name, *{graph.get(parent).group_name for parent in node.parent_keys} - {node.group_name}
        )
    groups = list(order.static_order())  # raises on a circle
    assert groups.index("market") < groups.index("curves") < groups.index("overview")
    assert {dg.AssetKey("prices"), dg.AssetKey("richness")} < graph.get(
        dg.AssetKey("security_days")
    ).parent_keys


def test_the_method_version_covers_what_tables_are_made_with_and_no_commands_query():
    hashed = {str(path.relative_to(PACKAGES_FOLDER)) for path in method_files()}
    assert {
        "models/curves.py",
        "sql/richness/richness_market.sql",
        "sql/macros/internal/priced_tips.sql",
    } < hashed
    assert not [
        name for name in hashed if name.startswith(("sql/examples", "sql/report", "dagster_project/cli"))
    ]
    # What else they import moves rows or reports on them. A setting's value is in each table's signature.
    files = (name for name in hashed if name.startswith("dagster_project") and name.endswith(".py"))
    text = "".join(
        (PACKAGES_FOLDER / name).read_text() for name in files if "/assets/" in name or "/inputs/" in name
    )
    imported = set(re.findall(r"from dagster_project(?:\.| import )(\w+)", text))
    inert = {"store", "feeds", "outputs", "errors", "clock", "queries"}
    assert imported - inert == {"assets", "engine", "inputs", "regressions", "replications"}
