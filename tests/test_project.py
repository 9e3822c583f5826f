import re
import sys
import tomllib
from collections import Counter
from pathlib import Path
from unittest import mock

import dagster as dg
import pytest
from packaging.specifiers import SpecifierSet
from packaging.version import Version

from dagster_project.definitions import defs
from dagster_project.engine.recipe import RECIPES
from dagster_project.engine.table_assets import asset_key
from models import metadata
from models.dictionary import public_tables, schema_page

ROOT = Path(__file__).parents[1]


def test_the_suite_refuses_other_hosts():
    # Only the audit event is raised, so nothing would be sent even if the guard were gone.
    with pytest.raises(PermissionError, match="this machine only"):
        sys.audit("socket.connect", None, ("192.0.2.1", 443))
    with pytest.raises(PermissionError, match="this machine only"):
        sys.audit("socket.getaddrinfo", "example.invalid", 443, 0, 0, 0)


def test_definitions_load_with_an_asset_for_each_table():
    dg.Definitions.validate_loadable(defs)
    keys = {key.to_user_string() for key in defs.resolve_asset_graph().get_all_asset_keys()}
    assert {"raw/prices", "prices", "discount_curves", "richness", "convenience_yields", "published"} <= keys


def test_the_schema_page_is_current():
    assert (ROOT / "docs" / "schema.md").read_text() == schema_page() + "\n", "run: make docs"
    assert all(f"### {table.fullname}\n" in schema_page() for table in public_tables() if table.schema != "raw")


def test_the_oldest_lock_has_the_lowest_version_that_each_requirement_allows():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    locked = dict(line.split("==") for line in (ROOT / "requirements-oldest.lock").read_text().splitlines())
    for requirement in [*project["dependencies"], *extras["dask"], *extras["postgres"]]:
        name, lowest = re.match(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", requirement).groups()
        assert Version(locked[name]) == Version(lowest), name


def test_the_package_the_readme_and_make_name_the_same_pythons():
    ours = SpecifierSet(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"])
    minors = [minor for minor in range(30) if f"3.{minor}" in ours]
    assert f"Python 3.{minors[0]} to 3.{minors[-1]}" in (ROOT / "README.md").read_text()
    [check] = re.findall(r"-c '(.*version_info.*)'", (ROOT / "Makefile").read_text())
    for minor in range(30):
        with mock.patch("sys.version_info", (3, minor, 0)), pytest.raises(SystemExit) as stop:
            exec(check)
        assert (f"Python 3.{minors[0]} to 3.{minors[-1]}" in (stop.value.code or "")) == (minor not in minors)


def test_a_tables_subject_names_its_assets_group_sql_and_tests():
    graph = defs.resolve_asset_graph()
    for table, recipe in RECIPES.items():
        subject, module = table.info["subject"], recipe.compute.__module__
        assert graph.get(asset_key(table)).group_name == subject
        assert module.startswith((f"dagster_project.assets.{subject}", "dagster_project.engine"))
        assert subject == "meta" or (ROOT / "tests" / subject).is_dir()
        assert {file.parent.name for file in ROOT.glob(f"sql/*/{table.name}.sql")} - {
            "examples",
            "report",
            "dashboard",
            "show",
        } <= {subject}


def test_only_a_subjects_name_is_shared_by_modules():
    files = [
        file for top in ("dagster_project", "models", "pricing") for file in (ROOT / top).rglob("[a-z]*.py")
    ]
    shared = {name for name, count in Counter(file.stem for file in files).items() if count > 1}
    assert shared <= {table.info["subject"] for table in metadata.tables.values()}


def test_each_tables_comment_says_what_it_is_for_before_its_grain():
    described = (table for table in metadata.tables.values() if table.schema in (None, "meta"))
    assert [table.name for table in described if not re.match(r"(?!One row).+\. One row", table.comment)] == []
