"""The example queries, and the help with mistyped names."""

import pytest

from dagster_project.queries import names_in


@pytest.mark.parametrize("name", [name.removeprefix("examples/") for name in names_in("examples")])
def test_each_example_is_listed_and_answers(demo, name):
    assert name in demo.run("sql", "--list").out
    header, *rows = demo.run("sql", name, "--format", "csv").out.splitlines()
    assert len(rows) >= 3
    # Most of the papers' years are before the demo's. The last column may be a caveat.
    whole = {"replications": [], "breakevens": rows[:-1]}.get(name, rows)  # no forward rate starts at 20 years
    assert all("" not in row.removesuffix(",").split(",") for row in whole), header


@pytest.mark.parametrize(
    ("query", "code", "suggestion"),
    [
        ("from richnes", 1, "Did you mean richness?"),
        ("select yeild_pct from prices", 1, "Did you mean yield_pct, in"),
        ('from securities where security_type = "bill"', 1, "use single ones: 'bill'"),
        ("select $day", 2, "needs a value for its parameter day"),
        ("absent.sql", 2, "cannot read absent.sql"),
        ("cheapest_bond", 2, "Did you mean cheapest_bonds?"),
    ],
)
def test_a_mistyped_name_gets_a_suggestion(small, query, code, suggestion):
    assert suggestion in small.run("sql", query, expect=code).err


def test_a_file_takes_parameters_as_values_and_never_as_sql(small, write):
    query = write(
        "my query.sql",
        "\ufeff-- Mine\nselect $text as text, count(*) as n from par_yields where date = $Day and tenor_years >= $years;",
    )
    given = ("-p", "text=x'; --=y", "-p", "day=2024-04-01", "--param", "years=20", "--format", "csv")
    assert small.run("sql", query, *given).out == "text,n\nx'; --=y,2\n"
    assert (
        "has no parameter $dat; it has date" in small.run("sql", "curves", "-p", "dat=2024-04-01", expect=2).err
    )


@pytest.mark.parametrize(("tenors", "weights"), [("2s10s", {2: -1, 10: 1}), ("2s5s10s", {2: -1, 5: 2, 10: -1})])
def test_spreads_and_butterflies(small, tenors, weights):
    yields = dict(small.rows("select run_tenor_years, yield_pct from latest_securities where run_rank = 0"))
    [_, row] = small.run(
        "sql", "spreads", "-p", f"tenors={tenors}", "-p", "days=1", "--format", "csv"
    ).out.splitlines()
    assert float(row.split(",")[1]) == pytest.approx(
        sum(100 * weight * yields[tenor] for tenor, weight in weights.items()), abs=0.051
    )
    assert "the tenors must rise" in small.run("sql", "spreads", "-p", "tenors=10s2s", expect=1).err
