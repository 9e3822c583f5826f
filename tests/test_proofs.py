"""Every published number is held by a test that bites."""

from importlib import import_module
from pathlib import Path

import pytest

from models import market, meta, raw
from models.dictionary import public_tables
from tests.support import proofs
from tests.support.proofs import numeric_columns, proves
from tests.support.tables import assert_rows


def test_every_published_column_has_its_proof():
    for file in Path(__file__).parent.glob("*/test_*_columns.py"):
        import_module(f"tests.{file.parent.name}.{file.stem}")
    published = {
        (table.fullname, name)
        for table in public_tables()
        if not table.schema
        for name in numeric_columns(table)
    }
    assert sorted(published - proofs.PROVED) == [], "hold each with @proves; see docs/extending.md"


@pytest.mark.parametrize(
    ("holds", "fault"),
    [(lambda value: abs(value) == 4.25, "of the wrong sign"), (lambda value: 4 < value < 5, "too large")],
)
def test_a_test_that_does_not_bite_fails(tables, monkeypatch, holds, fault):
    monkeypatch.setattr(proofs, "PROVED", set())

    @proves(market.series)
    def weak(tables):
        tables.give(raw.series, {"date": "2024-04-02", "series": "x", "value": 4.25})
        assert holds(tables.compute(market.series).value[0])

    with pytest.raises(pytest.fail.Exception, match=f"still passes with series.value .*{fault}"):
        weak(tables=tables)


@proves(meta.data_dictionary)
def test_the_dictionary_counts_columns_from_one(tables):
    rows = tables.compute(meta.data_dictionary).query("table_name == 'series'")
    assert_rows(rows, {"column_name": ["date", "series", "value"], "position": [1, 2, 3]})
