"""A query's result as CSV, JSON, Parquet or a workbook. Text never becomes a formula."""

import csv
import datetime as dt
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, TextIO

from duckdb import DuckDBPyRelation

from dagster_project.errors import TsydbError, UsageError
from dagster_project.store.disk import replacing

_SHEET_ROWS = 1_048_576
_FORMULA_STARTS = ("=", "+", "-", "@")


def _rows(result: DuckDBPyRelation) -> Iterator[tuple[Any, ...]]:
    while rows := result.fetchmany(10_000):
        yield from rows


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str) and (
        value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))
    ):
        return f"'{value}"
    return str(value).lower() if isinstance(value, bool) else value


def write_csv(result: DuckDBPyRelation, stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_csv_cell, result.columns))
    writer.writerows(map(_csv_cell, row) for row in _rows(result))


def _json_value(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return list(map(_json_value, value))
    if isinstance(value, dict):
        return {str(name): _json_value(inner) for name, inner in value.items()}
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    return value if value is None or isinstance(value, int | str) else str(value)


def _distinct(names: list[str]) -> list[str]:
    """A join can give two columns one name, and an object would keep only the last."""
    result: list[str] = []
    for name in names:
        while name in result:
            name += "_1"
        result.append(name)
    return result


def write_json(result: DuckDBPyRelation, stream: TextIO) -> None:
    names = _distinct(result.columns)
    stream.write("[")
    for place, row in enumerate(_rows(result)):
        stream.write(",\n" * bool(place) + json.dumps(dict(zip(names, map(_json_value, row), strict=True))))
    stream.write("]\n")


def write_workbook(sheets: Mapping[str, tuple[Sequence[str], Sequence[Sequence[Any]]]], path: Path) -> None:
    """Each sheet is its columns and its rows."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any) -> Any:
        if isinstance(value, dt.date) and not getattr(value, "tzinfo", None):
            return value
        if (value := _json_value(value)) is None or isinstance(value, int | float):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("?", str(value)))
        text.data_type = "s"
        return text

    if any(len(rows) >= _SHEET_ROWS for _, rows in sheets.values()):
        raise TsydbError(
            f"a sheet holds {_SHEET_ROWS - 1:,} rows and the result has more; write .csv or .parquet"
        )
    book = Workbook(write_only=True)
    for title, (columns, rows) in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for place, name in enumerate(columns, 1):
            sheet.column_dimensions[get_column_letter(place)].width = max(len(name) + 2, 12)
        for row in (columns, *rows):
            sheet.append([cell(sheet, value) for value in row])
    book.save(path)


def write_file(result: DuckDBPyRelation, target: Path) -> None:
    kind = target.suffix.lower()
    if kind not in (".csv", ".json", ".parquet", ".xlsx"):
        raise UsageError(f"--output must end in .csv, .json, .parquet or .xlsx, which {target.name} does not")
    if not target.parent.is_dir():
        raise UsageError(f"there is no folder {target.parent}")
    with replacing(target) as draft:
        if kind == ".parquet":
            result.write_parquet(str(draft))
        elif kind == ".xlsx":
            write_workbook({"tsydb": (result.columns, result.fetchmany(_SHEET_ROWS))}, draft)
        else:
            with draft.open("w", encoding="utf-8", newline="") as stream:
                (write_csv if kind == ".csv" else write_json)(result, stream)
