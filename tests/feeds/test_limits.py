"""Files that are far too large or deep, or that point elsewhere."""

import gzip
import io
import zipfile

import openpyxl
import pytest

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import limits
from tests.support.reading import frame, reading

CDS = b"date,tenor,spread_bp\n2024-01-02,5Y,40\n"


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def far_corner():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1000000"] = 1, 1
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: gzip.compress(b"0" * 2**20) * 600, "bytes when unpacked"),
        (lambda: gzip.compress(zipped(a=gzip.compress(CDS))), "layers of compression"),
        (lambda: CDS + b"\n" * 6_000_000, "rows"),
        (lambda: b"[" * 100_000, "nesting"),
        (lambda: b'{"a":' * 50 + b"1" + b"}" * 50, "nesting"),
        (lambda: b"<x>" * 100_000, "nesting"),
        (far_corner, "cells"),
    ],
    ids=["bomb", "layers", "rows", "json arrays", "json objects", "xml", "sheet"],
)
def test_limits(make, cause):
    with pytest.raises(RefusedError, match=cause):
        reading(make())


def test_a_zip_that_unpacks_too_large(monkeypatch):
    monkeypatch.setattr(limits, "UNZIPPED_BYTES", 1000)
    with pytest.raises(RefusedError, match="bytes when unpacked"):
        reading(zipped(a=CDS * 20, b=CDS * 20))


def test_a_huge_file_is_refused_unread(quotes_only, write):
    with write("huge.csv", "").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "huge.csv was refused: it has more than" in quotes_only.run("load", file.name, expect=1).err
    assert quotes_only.rows("from meta.loads") == []


def test_xml_entities_are_never_followed(write):
    secret = write("secret.txt", "5Y")
    document = f'<?xml version="1.0"?><!DOCTYPE r [<!ENTITY x SYSTEM "{secret.as_uri()}">]><r><q><date>2024-01-02</date><tenor>&x;</tenor><spread_bp>4</spread_bp></q></r>'
    with pytest.raises(RefusedError, match="never followed"):
        reading(document)


def test_a_zip_path_is_only_a_label(tmp_path):
    assert len(frame(zipped(**{f"../..{tmp_path}/escaped.csv": CDS}))) == 1
    assert list(tmp_path.iterdir()) == []
