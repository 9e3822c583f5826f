"""A table cannot read an input that it does not declare."""

import pytest

from dagster_project.engine.query_inputs import tables_read_by
from dagster_project.engine.recipe import RECIPES
from models import bonds, curves, frns, raw


@pytest.mark.parametrize(
    ("query", "tables"),
    [
        ("select (select max(date) from calendar) from main.prices where date > $first_day", "calendar prices"),
        ("with prices as (from raw.prices), strips as (from prices) from strips", "raw.prices"),
        ("with prices as (from prices) from prices", "prices"),
        ("from raw.auctions_as_of('infinity')", "raw.auctions"),
        ("from internal.priced_securities($first_day, $last_day)", "prices securities bond_analytics"),
        ("from latest_day", "prices securities"),
        (
            "select zero_rate('riskfree', today(), 1)",
            " ".join(table.fullname for table in curves.NODES.values()),
        ),
    ],
)
def test_tables_are_found_through_steps_views_and_macros(query, tables):
    assert tables_read_by(query) == set(tables.split())


def test_a_table_named_in_a_text_is_refused():
    with pytest.raises(ValueError, match="must name the tables"):
        tables_read_by("from as_of('prices', now())")


def test_a_forgotten_table_stops_the_build(empty, small_files, monkeypatch):
    monkeypatch.delitem(RECIPES[frns.frn_accruals].inputs, raw.auctions)
    told = empty.only("frn_accruals").run("load", small_files / "auctions", expect=1).err
    assert "frn_accruals reads raw.auctions, which is not among its inputs" in told


@pytest.mark.slow
def test_a_forgotten_setting_stops_the_build(empty, small_files, monkeypatch):
    monkeypatch.setitem(vars(RECIPES[bonds.bond_analytics]), "settings", [])
    assert "floater_pairs" in empty.only("bond_analytics").run("load", small_files / "cds", expect=1).err
