"""The example queries, and the help with mistyped names."""

import pytest

from dagster_project.queries import names_in


@pytest.mark.parametrize("name", [name.removeprefix("examples/") for name in names_in("examples")])
def test_each_example_is_listed_and_answers(demo, name):
    assert name in demo.run("sql", "--list").out
    header, *rows = demo.run("sql", name, "--format", "csv").out.splitlines()
    assert len(rows) >= 3
    # Most of the papers' years are before the demo's.
    assert name == "replications" or all("" not in row.split(",") for row in rows), header


@pytest.mark.parametrize(
    ("query", "code", "suggestion"),
    [
        ("from richnes", 1, "Did you mean richness?"),
        ("select yeild_pct from prices", 1, "Did you mean yield_pct, in"),
        ("cheapest_bond", 2, "Did you mean cheapest_bonds?"),
    ],
)
def test_a_mistyped_name_gets_a_suggestion(small, query, code, suggestion):
    assert suggestion in small.run("sql", query, expect=code).err
