"""A simulated market's files as they would arrive: its history first, and then all feeds a day at a time."""

import json
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

_DAY_COLUMNS = (
    "date",
    "Date",
    "auctionDate",
    "effectiveDate",
    "record_date",
    "observation_date",
    "operation_date",
    "asOfDate",
)


def _table(file: Path) -> tuple[pd.DataFrame, Callable[[pd.DataFrame], str]]:
    """A file's rows, and a function that writes some of them in its layout."""
    if file.suffix == ".csv":
        return pd.read_csv(file, dtype=str), lambda rows: rows.to_csv(index=False)
    content = json.loads(file.read_bytes())
    if isinstance(content, list):
        return pd.DataFrame(content), lambda rows: rows.to_json(orient="records")
    [(name, records)] = content.items()
    return pd.DataFrame(records), lambda rows: json.dumps({name: rows.to_dict("records")})


def _parts(file: Path, days: list[str]) -> Iterator[tuple[Any, bytes]]:
    """A row arrives on the first of `days` that is not before its own, or else on the last."""
    if file.parent.name == "prices":
        yield max(file.stem[-10:], days[0]), file.read_bytes()
        return
    table, write = _table(file)
    dated = pd.to_datetime(table[next(name for name in _DAY_COLUMNS if name in table)])
    arrival = np.take(days, pd.DatetimeIndex(days).searchsorted(dated), mode="clip")
    yield from ((day, write(rows).encode()) for day, rows in table.groupby(arrival))


def split_by_day(files: Path, folder: Path, day_count: int) -> list[Path]:
    """A folder of the history, and one for each of the last `day_count` priced days."""
    days = sorted(file.stem[-10:] for file in (files / "prices").iterdir())[-day_count - 1 :]
    for file in files.glob("*/*"):
        for day, content in _parts(file, days):
            part = folder / day / file.relative_to(files)
            part.parent.mkdir(parents=True, exist_ok=True)
            part.write_bytes(content)
    for mark in files.glob(".*"):
        shutil.copy(mark, folder)
    return [folder / day for day in days]
