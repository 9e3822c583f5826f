import datetime as dt

import pandas as pd

from dagster_project.feeds.file_reader import read_file
from dagster_project.read_options import ReadOptions


def reading(content, name="file.csv", **options):
    content = content.encode() if isinstance(content, str) else content
    return read_file(content, name, ReadOptions(**options), dt.date(2026, 12, 1))


def frame(content, name="file.csv", **options):
    """The rows of a file with no rejections, in key order."""
    result = reading(content, name, **options)
    assert result.rejections == []
    [columns] = result.rows.values()
    rows = pd.DataFrame(columns).drop(columns="row_number")
    return rows.sort_values(
        [
            name
            for name in ("date", "auction_date", "cusip", "rate_index", "rate_type", "series", "tenor")
            if name in rows
        ],
        ignore_index=True,
    )
