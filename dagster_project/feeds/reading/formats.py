"""Tells a file's format from its content, never from its name."""

import re
from dataclasses import replace

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading.delimited import decode, read_delimited
from dagster_project.feeds.reading.grid import Grid
from dagster_project.feeds.reading.records import read_html, read_json, read_parquet, read_stata, read_xml
from dagster_project.feeds.reading.workbooks import read_workbook

_HTML = re.compile(r"<(!doctype html|html|body|table|tr|div|h1|p)\b", re.IGNORECASE)
_JSON = re.compile(r'\{|\[\s*([\[{\]"\d]|$)')
_STATA = re.compile(rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01\x00")
_FRED_TEXT = re.compile(r"^Series ID: +(\w+)\s*$", re.MULTILINE)


def _read_fred_text(text: str, series: str) -> Grid:
    """Notes, and then dates and values in columns that spaces keep apart."""
    lines = [line.split() for line in text.splitlines()]
    if ["DATE", "VALUE"] not in lines:
        raise RefusedError("it is a FRED text file without its DATE and VALUE columns")
    start = lines.index(["DATE", "VALUE"]) + 1
    return Grid(
        [["observation_date", series], *lines[start:]], range(start, len(lines) + 1), has_typed_numbers=True
    )


def read_grids(content: bytes) -> list[Grid]:
    if content.startswith((b"PK", b"\xd0\xcf\x11\xe0")) and b"\x00" in content[:64]:
        return read_workbook(content)
    if content.startswith(b"PAR1"):
        return [read_parquet(content)]
    if _STATA.match(content):
        return [read_stata(content)]
    text, is_guess = decode(content)
    start = text[:4000].lstrip()
    if not text.strip():
        raise RefusedError("it is empty")
    if series := _FRED_TEXT.search(start):
        return [_read_fred_text(text, series[1])]
    if _JSON.match(start):
        return read_json(text)
    if start.startswith("<"):
        return [read_html(text) if _HTML.search(start) else read_xml(text.lstrip())]
    return [replace(read_delimited(text), is_encoding_guessed=is_guess)]
