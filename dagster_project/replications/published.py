"""Reads the papers' figures."""

import csv
import datetime as dt
import tomllib
from functools import cache
from pathlib import Path

from pydantic import BaseModel, ConfigDict


class Exhibit(BaseModel):
    """Some figures of a paper, and where ours come from: a table computed on its dates, a query or a study."""

    model_config = ConfigDict(extra="forbid")

    name: str
    start: dt.date
    end: dt.date
    table: str | None = None
    query: str | None = None
    study: str | None = None
    where: dict[str, str] = {}
    total_by: list[str] = []  # our rows are summed by these columns
    highest_by: list[str] = []  # or the greatest is taken
    count: str | None = None  # the column with our observations, if it has none of the usual names
    count_query: str | None = None  # or a query of them
    sample_size: int = 1  # the paper's observations, unless its rows have a column of this name
    label: str = ""
    rows: str  # CSV. A column is a figure, or else picks our row, or only serves the label
    figures: dict[str, tuple[str, str]]  # our column -> its name and the paper's unit
    headline: list[str] = []
    note: str | None = None

    def printed_rows(self) -> list[dict[str, str]]:
        return list(csv.DictReader(self.rows.splitlines()))


class Paper(BaseModel):
    title: str
    authors: str
    start: dt.date
    end: dt.date
    exhibits: list[Exhibit]


@cache
def papers() -> list[Paper]:
    found = []
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        paper = tomllib.loads(path.read_text(encoding="utf-8"))
        dates = {"start": paper["start"], "end": paper["end"]}
        found.append(Paper.model_validate(paper | {"exhibits": [dates | one for one in paper["exhibits"]]}))
    return found
