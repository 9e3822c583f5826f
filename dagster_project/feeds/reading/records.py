"""JSON, XML, HTML, Parquet and Stata as grids."""

import io
import json
import re
import struct
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from html.parser import HTMLParser
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from defusedxml import DefusedXmlException, ElementTree

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import limits
from dagster_project.feeds.reading.grid import Grid

# Where the publishers put their records. Only these can be empty and still mean "nothing yet".
_RECORD_LISTS = ("securityList", "refRates", "data", "operations")


def _text(value: Any) -> str:
    """JSON can hold half of a character, which no database takes."""
    text = "" if value is None else str(value)
    return text if text.isascii() else text.encode(errors="replace").decode()


def _grid(records: Iterable[Mapping[str, Any]], title: str = "") -> Grid:
    listed = list(records)
    names = list(dict.fromkeys(name for record in listed for name in record))
    limits.hold(len(listed), limits.ROWS, "rows")
    limits.hold(len(listed) * len(names), limits.CELLS, "cells")
    rows = [[_text(record.get(name)) for name in names] for record in listed]
    return Grid(
        [list(map(_text, names)), *rows] if rows else [],
        range(len(rows) + 1),
        title=title,
        has_typed_numbers=True,
    )


class _Records(NamedTuple):
    name: str
    rows: list[Any]


def _lists_of_records(document: Any, depth: int = 0) -> Iterator[_Records]:
    """Each record also gets the plain values that stand beside its list, such as a date or a currency."""
    limits.hold(depth, limits.DOCUMENT_NESTING, "levels of nesting")
    if not isinstance(document, dict):
        return
    beside = {name: value for name, value in document.items() if not isinstance(value, dict | list)}
    for name, value in document.items():
        found = list(_lists_of_records(value, depth + 1))
        if isinstance(value, list) and (name in _RECORD_LISTS or (value and isinstance(value[0], dict))):
            columns = document.get("columns")
            has_header = isinstance(columns, list) and all(isinstance(row, list) for row in value)
            found = [_Records(name, [columns, *value] if has_header else value)]
        for own in found:
            yield own._replace(rows=[beside | row if isinstance(row, dict) else row for row in own.rows])


def _flatten(record: dict[str, Any], depth: int = 0) -> Iterator[dict[str, Any]]:
    """A record that holds a list of records stands once for each of them."""
    limits.hold(depth, limits.DOCUMENT_NESTING, "levels of nesting")
    lists = [value for value in record.values() if type(value) is list and value and type(value[0]) is dict]
    if not lists:
        yield record
        return
    own = {name: value for name, value in record.items() if value is not lists[0]}
    for child in lists[0]:
        if isinstance(child, dict):
            yield from ({**own, **inner} for inner in _flatten(child, depth + 1))


def _parse_json(text: str) -> Any:
    """One document, or one on each line."""
    document, end = json.JSONDecoder().raw_decode(text := text.strip())
    return document if end == len(text) else [json.loads(line) for line in text.splitlines() if line.strip()]


def _json_grid(records: Any) -> Grid:
    if not isinstance(records, list) or len({isinstance(record, list) for record in records}) > 1:
        raise RefusedError("its JSON holds no list of records")
    if records and isinstance(records[0], list):
        return Grid([list(map(_text, row)) for row in records], range(len(records)), has_typed_numbers=True)
    if not all(isinstance(record, dict) for record in records):
        raise RefusedError("its JSON holds no list of records")
    return _grid(row for record in records for row in _flatten(record))


def read_json(text: str) -> list[Grid]:
    """Several lists of records are like the sheets of a workbook."""
    try:
        document = _parse_json(text)
    except RecursionError as error:
        raise RefusedError("its JSON has too many levels of nesting") from error
    except ValueError as error:
        raise RefusedError(f"its JSON is cut off or malformed ({error})") from error
    if found := list(_lists_of_records(document)):
        filled = [own for own in found if own.rows]
        return [replace(_json_grid(rows), name=name) for name, rows in filled] or [_grid([])]
    if not isinstance(document, dict):
        return [_json_grid(document)]
    columns = list(document.values())
    if columns and all(isinstance(column, list) and len(column) == len(columns[0]) for column in columns):
        return [_json_grid([list(document), *map(list, zip(*columns, strict=True))])]
    return [_json_grid([document])]


def read_xml(text: str) -> Grid:
    """Each element whose children all hold plain text is a record, if it is of the commonest such kind."""
    depth, records = 0, dict[str, list[dict[str, str | None]]]()
    try:
        for event, element in ElementTree.iterparse(io.StringIO(text), ("start", "end"), forbid_dtd=True):
            depth += 1 if event == "start" else -1
            limits.hold(depth, limits.DOCUMENT_NESTING, "levels of nesting")
            if event == "end" and len(element) > 1 and not any(len(child) for child in element):
                fields = {child.tag.rpartition("}")[2]: child.text for child in element}
                records.setdefault(element.tag, []).append(fields)
    except DefusedXmlException as error:
        raise RefusedError("its XML declares a DTD or entities, which are never followed") from error
    except ElementTree.ParseError as error:
        raise RefusedError(f"its XML is cut off or malformed ({error})") from error
    if not records:
        raise RefusedError("its XML holds no records")
    commonest = max(records, key=lambda tag: len(records[tag]))
    return _grid(records[commonest])


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.prose: list[str] = []
        self.open_tables = 0
        self._in_cell = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self.open_tables += tag == "table"
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag: str) -> None:
        self.open_tables -= tag == "table"
        self._in_cell &= tag not in ("td", "th", "tr", "table")

    def handle_data(self, data: str) -> None:
        if self._in_cell and self.rows[-1]:
            self.rows[-1][-1] += data
        else:
            self.prose.append(data)


def read_html(text: str) -> Grid:
    page = _Page()
    page.feed(text)
    prose = re.sub(r"\s+", " ", " ".join(page.prose)).strip()
    if not page.rows:
        raise RefusedError(f"it is a web page without a table, which says: {prose[:120]!r}")
    if page.open_tables > 0:
        raise RefusedError("the web page is cut off inside its table")
    limits.hold(len(page.rows), limits.ROWS, "rows")
    return Grid(list(page.rows), range(1, len(page.rows) + 1), title=prose)


def read_parquet(content: bytes) -> Grid:
    try:
        file = pq.ParquetFile(io.BytesIO(content))
        about = file.metadata
        limits.hold(about.num_rows, limits.ROWS, "rows")
        limits.hold(about.num_rows * about.num_columns, limits.CELLS, "cells")
        unpacked = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        limits.hold(unpacked, limits.UNZIPPED_BYTES, "bytes when unpacked")
        return _typed_grid(file.read())
    except (pa.ArrowException, OSError) as error:
        raise RefusedError(f"the Parquet file is cut off or damaged ({error})") from error


def read_stata(content: bytes) -> Grid:
    try:
        frame = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
    except (ValueError, struct.error, OSError) as error:
        raise RefusedError(f"the Stata file is cut off or damaged ({error})") from error
    limits.hold(len(frame), limits.ROWS, "rows")
    return _typed_grid(pa.Table.from_pandas(frame, preserve_index=False))


def _typed_grid(table: pa.Table) -> Grid:
    # Arrow prints a 32-bit float as it was typed, where Python would show its rounding error.
    columns = [
        column if pa.types.is_nested(column.type) else column.cast(pa.string()) for column in table.columns
    ]
    rows = zip(*(map(_text, column.to_pylist()) for column in columns), strict=True)
    return Grid([table.column_names, *rows], range(table.num_rows + 1), has_typed_numbers=True)
