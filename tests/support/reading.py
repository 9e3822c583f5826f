import datetime as dt

import pandas as pd
import pytest

from dagster_project.errors import RefusedError
from dagster_project.feeds.file_reader import read_file
from dagster_project.feeds.reading.table import NO_TERMS
from dagster_project.read_options import ReadOptions


def lines(*rows):
    return "\n".join(rows) + "\n"


def reading(content, name="file.csv", known=NO_TERMS, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_file(content, name, ReadOptions(**options), dt.date(2026, 12, 1), known_terms=lambda: known)


def refusal(content, name="file.csv", **options):
    with pytest.raises(RefusedError) as error:
        reading(content, name, **options)
    return str(error.value)


def frame(content, name="file.csv", **options):
    """The rows of a file with no rejections, in key order."""
    result = reading(content, name, **options)
    assert result.rejections == []
    [columns] = result.rows.values()
    rows = pd.DataFrame(columns).drop(columns="row_number").sort_index(axis=1)
    return rows.sort_values(
        [
            name
            for name in ("date", "auction_date", "cusip", "rate_index", "rate_type", "series", "tenor")
            if name in rows
        ],
        ignore_index=True,
    )


KNOWN = pd.DataFrame(
    [
        ("912828YM6", "note", 1.5, "2024-10-31", None),
        ("912797HE0", "bill", 0, "2024-10-31", None),
        ("912797GK7", "bill", 0, "2024-08-15", None),
        ("912828S50", "tips", 0.125, "2026-07-15", None),
        ("91282CAK7", "note", 0.125, "2026-07-15", None),
        ("91282CGK1", "tips", 1.125, "2033-01-15", None),
        ("91282CJZ5", "note", 4, "2034-02-15", None),
        ("912833LX6", "strip", 0, "2034-02-15", "interest"),
        ("912833LY4", "strip", 0, "2034-02-15", "principal"),
    ],
    columns=NO_TERMS.columns,
).astype({"maturity_date": "datetime64[us]", "coupon_pct": float})
