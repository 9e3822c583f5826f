"""Every table can be computed from any feeds, on whichever days each of them covers."""

from collections import defaultdict
from graphlib import TopologicalSorter
from itertools import combinations
from typing import get_args

import numpy as np
import pytest

from dagster_project.engine.checks import checks_of
from dagster_project.engine.recipe import RECIPES
from dagster_project.feeds.file_reader import concatenate, read_file
from dagster_project.read_options import Feed
from dagster_project.store.working.change_log import ALL_TIME
from dagster_project.store.working.ddl import raw_tables, to_sql
from tests.support.samples import TODAY, sample_files
from tests.support.tables import Database

pytestmark = [pytest.mark.builds, pytest.mark.xdist_group("feeds")]

FEEDS = get_args(Feed)
DAYS = {
    "all": lambda days: np.ones(len(days), bool),
    "early": lambda days: days <= np.datetime64("2024-03-20"),
    "late": lambda days: days >= np.datetime64("2024-04-03"),
}


class Graph:
    """Computes a table only when its inputs hold rows that it has not been computed from."""

    def __init__(self, samples):
        self.samples, self.database = samples, Database()
        inputs = {table: recipe.inputs for table, recipe in RECIPES.items()}
        self.order = [table for table in TopologicalSorter(inputs).static_order() if table in RECIPES]
        self.rows, self.held, self.results = {}, {}, {}

    def remember(self, table):
        connection = self.database.connection
        [mark] = connection.sql(f"select count(*), sum(hash(own)) from {table.fullname} as own").fetchall()
        self.rows[table, mark] = connection.execute(to_sql(table.select())).to_arrow_table()
        self.held[table] = mark
        return mark

    def raw_mark(self, table, choice):
        chosen = tuple((feed, days) for feed, days in choice.items() if table in self.samples[feed])
        if (table, chosen) not in self.results:
            parts = [
                {name: values[DAYS[days](columns[table.info["dated_by"]])] for name, values in columns.items()}
                for feed, days in chosen
                for columns in self.samples[feed][table]
            ]
            self.database.put(table, concatenate(parts) if parts else {})
            self.results[table, chosen] = self.remember(table)
        return self.results[table, chosen]

    def failures(self, choice):
        """`choice` gives the days of each feed that is loaded."""
        marks = {table: self.raw_mark(table, choice) for table in raw_tables()}
        for table in self.order:
            given = tuple(marks[source] for source in RECIPES[table].inputs)
            if (table, given) not in self.results:
                for source in RECIPES[table].inputs:
                    if self.held[source] != marks[source]:
                        self.database.put(source, self.rows[source, marks[source]])
                        self.held[source] = marks[source]
                try:
                    self.database.compute(table)
                except Exception as error:
                    self.database.put(table, {})
                    yield f"{table.fullname} from {choice}: {error!r}"
                for check in checks_of(table):
                    is_declared = check.name in ("key_is_unique", "numbers_are_finite")
                    if is_declared and check.offending(self.database.connection, ALL_TIME):
                        yield f"{table.fullname} from {choice}: {check.name}"
                self.results[table, given] = self.remember(table)
            marks[table] = self.results[table, given]


@pytest.fixture(scope="module")
def graph(small_market, small_files):
    samples = defaultdict(lambda: defaultdict(list))
    for load_id, (*file, is_download) in enumerate(sample_files(small_market, small_files)):
        reading = read_file(*file, TODAY, is_download=is_download)
        for table, columns in reading.rows.items():
            load_ids = np.full(len(columns["row_number"]), load_id)
            samples[reading.feeds[0]][table].append(columns | {"load_id": load_ids})
    return Graph(samples)


@pytest.mark.slow
def test_the_samples_hold_every_feed_and_every_raw_table(graph):
    filled = {
        (feed, table)
        for feed, tables in graph.samples.items()
        for table, parts in tables.items()
        if any(len(part["load_id"]) for part in parts)
    }
    assert {feed for feed, _ in filled} == set(FEEDS)
    assert {table for _, table in filled} == set(raw_tables())


@pytest.mark.slow
def test_each_feed_alone(graph):
    assert [failure for feed in FEEDS for failure in graph.failures({feed: "all"})] == []


@pytest.mark.slow
@pytest.mark.parametrize("days", [("all", "all"), ("early", "late"), ("late", "early")], ids="-".join)
def test_each_feed_beside_each_other(graph, days):
    choices = (dict(zip(pair, days, strict=True)) for pair in combinations(FEEDS, 2))
    assert [failure for choice in choices for failure in graph.failures(choice)] == []


@pytest.mark.slow
@pytest.mark.parametrize(("own", "others"), [(None, "early"), ("late", "early"), ("early", "late")])
def test_each_feed_absent_or_on_other_days_than_all_the_rest(graph, own, others):
    rest = dict.fromkeys(FEEDS, others) | {"auctions": "all"}
    choices = ({name: days for name, days in (rest | {feed: own}).items() if days} for feed in FEEDS)
    assert [failure for choice in choices for failure in graph.failures(choice)] == []
