"""Text in any common encoding, and tables in it with any common delimiter."""

import codecs
import csv
import io
import re

from charset_normalizer import from_bytes

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import limits
from dagster_project.feeds.reading.grid import Grid

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = "\t;|,"
_QUOTED = re.compile(r'"[^"]*"')
_EXCEL_TEXT = re.compile(r'^="(.*)"$')
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?\r?\n', re.IGNORECASE)


def decode(content: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding is a guess."""
    is_guess = False
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    start = content[:200]
    if encoding == "utf-8" and start.count(0) > len(start) // 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise RefusedError(f"its {encoding} text is cut off or damaged") from error
        text, is_guess = _decode_code_page(content), True
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\x00" in text:
        raise RefusedError("it is not text, a workbook, Parquet or Stata, or was only partly written")
    return text, is_guess


def _decode_code_page(content: bytes) -> str:
    # Dates, codes and numbers are ASCII in every code page, so a wrong guess can only garble a name.
    try:
        return content.decode("cp1252")
    except UnicodeDecodeError:
        return str(from_bytes(content).best() or content.decode("latin-1"))


def _delimiter(text: str) -> str:
    """A comma only if nothing else splits most lines, since commas also stand inside numbers."""
    lines = [line for line in _QUOTED.sub("", text[:20_000]).splitlines() if line.strip()][:100]
    split = {mark: sum(mark in line for line in lines) for mark in _DELIMITERS}
    return next(mark for mark in _DELIMITERS if split[mark] >= 0.7 * max(split.values()))


def read_delimited(text: str) -> Grid:
    limits.hold(max(text.count("\n"), text.count("\r")), limits.ROWS, "rows")
    declared = _DECLARED_DELIMITER.match(text)
    delimiter = declared[1] if declared else _delimiter(text)
    limits.hold(text.count(delimiter), limits.CELLS, "cells")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    numbers, line = [], 1
    try:
        for row in reader:
            rows.append(row)
            numbers.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise RefusedError(
            f"row {line}: a quotation mark is never closed, or a cell is huge ({error})"
        ) from error
    if text.count('"') % 2 and rows[-1] and _ends_in_quote(text, rows):
        raise RefusedError(f"row {numbers[-1]}: a quotation mark is never closed, so the file may be cut off")
    if '="' in text:
        rows = [[_EXCEL_TEXT.sub(r"\1", cell) for cell in row] for row in rows]
    return Grid(list(rows), numbers, delimiter=delimiter, ends_mid_line=not text.endswith(("\n", "\r")))


def _ends_in_quote(text: str, rows: list[list[str]]) -> bool:
    return text.endswith('"' + rows[-1][-1].replace('"', '""'))
