import re
import sys
import tomllib
from pathlib import Path

import dagster as dg
import pytest
from packaging.version import Version

from dagster_project.definitions import defs
from models.dictionary import schema_page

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


def test_the_oldest_lock_has_the_lowest_version_that_each_requirement_allows():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    locked = dict(line.split("==") for line in (ROOT / "requirements-oldest.lock").read_text().splitlines())
    for requirement in [*project["dependencies"], *extras["dask"], *extras["postgres"]]:
        name, lowest = re.match(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", requirement).groups()
        assert Version(locked[name]) == Version(lowest), name
