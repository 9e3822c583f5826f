"""The example queries, and the help with mistyped names."""

import numpy as np
import pytest

import tsydb
from dagster_project.outputs.examples import example_defaults, example_names
from dagster_project.queries import names_in
from models.curves import NODES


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
    assert "whole years" in small.run("sql", "spreads", "-p", "tenors=3m10y", expect=1).err
    assert "benchmarks or constant" in small.run("sql", "spreads", "-p", "yields=cmt", expect=1).err


def test_a_date_that_may_begin_with_its_year_is_refused(small):
    assert "2002-04-24 or 2024-04-02" in small.run("sql", "curves", "-p", "date=24-04-02", expect=2).err


def test_a_butterfly_weighted_by_risk_costs_nothing_and_has_no_duration(small):
    db, day = tsydb.connect(small.home), "2024-04-02"
    [row] = db.sql("spreads", {"tenors": "2s5s10s", "weights": "risk", "start": day, "end": day}).itertuples()
    short, middle, long = (db.security(name, day) for name in ("2y", "5y", "10y"))
    cost, risk = ([measure(note) for note in (short, long)] for measure in (full_price, lambda note: note.dv01))
    faces = np.linalg.solve([cost, risk], [100 * full_price(middle), 100 * middle.dv01])
    assert row.face_against_100 == f"{faces[0]:.1f} of 2y and {faces[1]:.1f} of 10y"
    wings = np.average([short.yield_pct, long.yield_pct], weights=faces * risk)
    assert row.spread_bp == pytest.approx(200 * (middle.yield_pct - wings), abs=0.051)
    rates = dict(small.rows("select tenor, par_yield_pct from par_yields where date = ?", day))
    constant = db.sql("spreads", {"yields": "constant", "end": day}).spread_bp[0]
    assert constant == pytest.approx(100 * (rates["10Y"] - rates["2Y"]), abs=0.051)


def full_price(note):
    return note.clean_price + note.accrued_interest


@pytest.mark.parametrize("name", example_names())
def test_an_example_keeps_to_its_day_or_period_and_says_why_it_is_empty(demo, name):
    db, parameters = tsydb.connect(demo.home), example_defaults(name)
    assert (
        name in ("replications", "ten_year_cycle")
        or "date" in parameters
        or {"start", "end"} <= set(parameters)
    )
    for given in ({"date": "2024-12-20"}, {"start": "2024-11-01", "end": "2024-12-20"}):
        if given.keys() <= parameters.keys():
            rows = db.sql(name, given)
            days = rows.filter(regex="^(auction_|operation_)?date$").astype(str).to_numpy().ravel()
            assert len(rows)
            assert all(min(given.values()) <= day <= "2024-12-20" for day in days)
            early = {field: day.replace("2024", "1950") for field, day in given.items()}
            if "security" in parameters:
                early["security"] = db.security("10y").cusip
            with pytest.warns(UserWarning, match=r"No rows\. It needs \w"):
                db.sql(name, early)


def test_an_empty_or_unknown_answer_says_what_to_load(empty, small_files):
    empty.only("richness").run("load", small_files / "auctions", *sorted(small_files.glob("prices/*04-0[45]*")))
    query = "select cusip, richness_bp from latest_securities"
    assert "load swap quotes" in empty.run("sql", query).err
    assert "load swap quotes" in empty.run("sql", f"{query} where richness_bp > 0").err
    assert "futures prices of your own" in empty.run("sql", "cheapest_to_deliver", "--format", "csv").err
    assert (
        "the nearest day that has them is 2024-04-05" in empty.run("sql", "curves", "-p", "date=2024-04-06").err
    )


def test_a_name_that_is_no_curve_gets_the_list_of_curves(small):
    told = small.run("sql", "select zero_rate('sofr', '2024-04-02', 5)", expect=1).err
    assert all(name in told for name in NODES)
    assert small.value(
        "select count(zero_rate(curve, '2024-04-02', 5)) from (select unnest(?) as curve)", list(NODES)
    ) == len(NODES)
