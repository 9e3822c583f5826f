"""Finds the security of each holding, or the reason that it has none."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from dagster_project.errors import SecurityNameError
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.clues import security_types_in
from dagster_project.feeds.reading.table import Table
from dagster_project.feeds.users.matching import matched
from dagster_project.outputs.names import find_cusip
from dagster_project.portfolio.positions import UNTIL_ISSUE

_CASH = re.compile(r"\b(cash|csh|money market|mmkt|sweep)\b(?! manag)", re.IGNORECASE)
_TREASURYS = re.compile(
    r"treas|\b(ust|tsy|tips|tii|strips?|govt)\b|^(t|b|s|sp) |^(bill|note|bond)s?$", re.IGNORECASE
)
_DERIVED = re.compile(r"\b(options?|repos?|repurchase|futures?|swaps?|forwards?|cbo?t)\b", re.IGNORECASE)
# Only a name made of these words is matched by its terms, since other issuers call themselves a Treasury too.
_OWN_WORDS = re.compile(
    r"(u|s|us|usa|united|states|of|america|govt|government|t|b|sp|ust|tsy|trea\w*|n|nts?|notes?|bds?|bonds?|"
    r"bills?|strips?|stripped|principal|prin|interest|int|coupon|cpn|zero|due|mtd|dtd|fc|tips|tii|cpi|"
    r"infl\w*|index\w*|ix|i|l|linked|protected|sec\w*|frn|float\w*|rate|y|yr|year|pmt|generic|old|otr|"
    r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)"
)
_FLOATING = re.compile(r"\b(frn|float\w*)\b", re.IGNORECASE)
_STRIPS_CUSIPS = ("912800", "912803", "912820", "912821", "912833", "912834")


def _code_in(names: list[str]) -> str | None:
    for name in names:
        with suppress(ValueError):
            if sum(map(str.isdigit, name)) > 2:
                return cells.cusip(name)
    return None


def _by_terms(table: Table, rows: pd.DataFrame, known: pd.DataFrame, day: dt.date) -> Any:
    if rows.maturity_date.isna().all():
        return np.full(len(rows), None)
    known = known[~(known.issue_date > pd.Timestamp(day) + UNTIL_ISSUE)]
    trial = replace(table, failures={}, context=table.context._replace(known_terms=known.reset_index))
    are_zeros = [re.search(r"bill|strip", " ".join(row).lower()) is not None for row in table.rows]
    coupon = np.where(are_zeros, rows.coupon_pct.fillna(0), rows.coupon_pct)
    return matched(
        trial, np.full(len(rows), day, "datetime64[D]"), coupon, rows.maturity_date.to_numpy("datetime64[D]")
    )


def identified(
    connection: DuckDBPyConnection, table: Table, rows: pd.DataFrame, known: pd.DataFrame, day: dt.date
) -> pd.DataFrame:
    """Adds `cusip`, `is_strip` for STRIPS that only the file describes, and else a `reason`."""
    by_terms, floaters = _by_terms(table, rows, known, day), known[known.security_type == "frn"]
    says_treasury = [any(map(_TREASURYS.search, row)) for row in table.rows]
    by_name: dict[str, tuple[str | None, str | None]] = {}

    def named(name: str) -> tuple[str | None, str | None]:
        if name not in by_name:
            try:
                by_name[name] = find_cusip(connection, name, day), None
            except SecurityNameError as error:
                by_name[name] = None, " ".join(str(error).split())
        return by_name[name]

    def identify(place: int, row: Any) -> tuple[str | None, bool, str | None]:
        text, code, has_terms = " | ".join(table.rows[place]), _code_in(row.names), pd.notna(row.maturity_date)
        if isinstance(row.failure, str):
            return code, False, row.failure
        if isinstance(row.currency, str) and row.currency not in ("USD", "$"):
            return code, False, f"it is in {row.currency}"
        kinds = [cell for cell in table.rows[place] if len(cell.split()) <= 2]
        if any(map(_DERIVED.search, [*row.names, *kinds])):
            return code, False, "it is a derivative or a repo"
        if code in known.index:
            return code, False, None
        # To a broker, a type of "Cash" means that it was not bought on margin.
        if _CASH.search(" | ".join(row.names) or text):
            return None, False, "cash"
        words = re.findall("[a-z]+", " ".join(row.names).lower())
        is_called_so = says_treasury[place] or not (row.names or any(says_treasury))
        is_treasurys = code[:3] == "912" if code else is_called_so and all(map(_OWN_WORDS.fullmatch, words))
        says_strip = "strip" in (*security_types_in(text), table.context.clues.security_type)
        if code and not (is_treasurys and has_terms and (says_strip or code.startswith(_STRIPS_CUSIPS))):
            return code, False, "its CUSIP is not among the Treasuries that are loaded"
        if has_terms and is_treasurys:
            if (
                _FLOATING.search(text)
                and len(due := floaters.index[floaters.maturity_date == row.maturity_date]) == 1
            ):
                return due[0], False, None
            if by_terms[place] and not code:
                return by_terms[place], False, None
            if code or (says_strip and not row.coupon_pct > 0):
                return code, True, None
        answers = [named(name) for name in row.names]
        if cusip := next((cusip for cusip, _ in answers if cusip), None):
            return cusip, False, None
        if has_terms:
            return (
                None,
                False,
                "no one Treasury has its coupon and maturity"
                if is_treasurys
                else "its name is not a U.S. Treasury's",
            )
        return None, False, answers[0][1] if answers else "it has no name"

    found = [identify(place, row) for place, row in enumerate(rows.itertuples())]
    return rows.join(pd.DataFrame(found, rows.index, ["cusip", "is_strip", "reason"], dtype=object))
