"""The replications table on planted inputs."""

from math import nan

import pytest

from dagster_project.engine.recipe import RECIPES
from dagster_project.replications.published import papers
from dagster_project.replications.verdicts import UNITS, judge
from models import replications


@pytest.mark.parametrize(
    ("published", "ours", "error", "unit", "overlap", "verdict"),
    [
        (25, 27.4, None, "bp", 90, "agrees"),
        (25, 27.6, None, "bp", 90, "differs"),
        (2, 2.9, None, "bp", 100, "agrees"),
        (25, 25, None, "bp", 89, "too little data"),
        (100.017, 100.03, None, "price", 100, "differs"),
        (25, nan, None, "bp", 100, "too little data"),
        (-3, 0, nan, "coefficient", 100, "too little data"),
        (-3, 0, 0.1, "bp", 20, "differs"),
        (-3, 0, 0.1, "bp", 19, "too little data"),
        (-3, -2.5, 0.3, "coefficient", 20, "agrees"),
        (-3, -2.5, 1.6, "coefficient", 20, "too little data"),
        (-3, -2.5, 1.6, "coefficient", 90, "agrees"),
    ],
)
def test_the_rule(published, ours, error, unit, overlap, verdict):
    assert judge(published, ours, error, UNITS[unit], overlap)[0] == verdict


def test_every_declared_figure_has_its_row_with_or_without_data(small):
    exhibits = [exhibit for paper in papers() for exhibit in paper.exhibits]
    declared = sum(bool(row[name]) for one in exhibits for row in one.printed_rows() for name in one.figures)
    assert small.rows("select count(*), count(distinct paper), count_if(is_headline) from replications") == [
        (declared, 5, sum(len(one.headline) for one in exhibits))
    ]
    assert small.rows("select distinct verdict from replications where reproduced is null") == [
        ("too little data",)
    ]


@pytest.mark.slow
def test_a_papers_day_is_judged_once_it_is_loaded_and_later_days_cost_nothing(empty, write, monkeypatch):
    needed = ("market", "bonds", "replications", "meta")
    empty = empty.only(
        "replications", *(f"-{table.fullname}" for table in RECIPES if table.info["subject"] not in needed)
    )
    header = "date,cusip,security_type,maturity_date,clean_price\n"
    empty.run("load", write("bills.csv", header + "1999-07-22,912795CA7,bill,1999-09-30,99.17\n"))
    assert empty.rows("select statistic from replications where reproduced is not null") == [
        ("bill due 1999-09-30: yield",)
    ]
    monkeypatch.setitem(vars(RECIPES[replications.replications]), "compute", None)  # to call it would fail
    empty.run("load", write("later.csv", header + "2024-04-01,912797GK7,bill,2024-08-08,98.2\n"))
