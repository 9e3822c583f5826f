"""Columns that change what a row means. Each is honoured, or the file is refused by its name."""

import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pandas as pd

from dagster_project.errors import RefusedError, UnrecognisedError
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.choices import ask
from dagster_project.feeds.reading.clues import Clues, clues_in, words_of
from dagster_project.feeds.reading.defaults import unknown_columns
from dagster_project.feeds.reading.instruments import identify
from dagster_project.feeds.reading.layout import DATE, Layout
from dagster_project.feeds.reading.table import Column, Names, Table
from dagster_project.read_options import Feed

SIDE = "quotetype side quoteside quote pricetype field"
INSTRUMENT = "ticker bbticker symbol ric instrument product name curve security description"
_ISSUER = re.compile(r"country\w*|iso\d?|(ref\w*)?entity(name)?|issuer\w*|sovereign|obligor|shortname|region")
_CURRENCY = re.compile(r"currency\w*|ccy|crncy|cur")
_START = re.compile(r"(forward|fwd)(start|tenor|term)?|start(tenor)?|expiry")
_TERM = re.compile(r"(repo)?(term|tenor)")
_PLAIN_QUOTES = frozenset(
    "mid last close closing clean price px value rate par spread fixed bid ask offer".split()  # noqa: SIM905
)
_IDENTIFIERS = re.compile(
    r"\w*(cusip\d?|isin|sedol|figi|hash|uuid)|(trade|row|order|sec\w*)?(id|identifier|ref)"
)
_OTHER_COUNTRIES = frozenset(
    "AT AU BE BR CA CH CN DE ES FR GB GR IE IT JP KR MX NL PT RU SE TR ZA".split()  # noqa: SIM905
)
# What a column of countries, currencies, seniorities or terms says on the rows that we hold.
_OURS = {"usd", "snrfor", "senior", "spot", "on", "overnight"}
_OUR_COUNTRY = {"us", "usa", "unitedstates", "unitedstatesofamerica"}
_AS_QUOTED = {"prices": {"yield", "ytm", "discount"}, "par_yields": {"yield"}}


@lru_cache(maxsize=2**14)
def _names_no_other(feed: Feed, cell: str) -> bool:
    is_a_country = cell in _OTHER_COUNTRIES and feed in ("swaps", "cds", "par_yields")
    return len(cell) > 60 or not (is_a_country or clues_in(cell).other_than(feed))


def _names_ours(feed: Feed, cell: str) -> bool:
    found = identify(cell)
    return (
        _names_no_other(feed, cell)
        and not found.is_unknown
        and (feed == "prices" or found.feed in (None, feed))
    )


def _test_for(name: str, feed: Feed) -> Callable[[str], bool]:
    """Whether a cell under this header leaves its row one of ours."""
    if _ISSUER.fullmatch(name) or (name in INSTRUMENT.split() and feed in ("swaps", "cds", "par_yields")):
        return lambda cell: _names_ours(feed, cell)
    if _CURRENCY.fullmatch(name):
        return lambda cell: cell.lower() in ("usd", "$", "us$", "us dollar", "840", *["eur"] * (feed == "cds"))
    if name in SIDE.split():
        return lambda cell: set(words_of(cell).split()) <= _PLAIN_QUOTES | _AS_QUOTED.get(feed, set())
    if name in ("tier", "seniority"):
        return lambda cell: cell.lower().startswith(("sr", "sn", "senior"))
    if name in ("multiplier", "scale"):
        return lambda cell: cell in ("1", "1.0")
    if feed in ("swaps", "cds", "par_yields") and _START.fullmatch(name):
        return lambda cell: bool(re.fullmatch(r"spot|0\D*|2b?d", cell.lower()))
    if feed == "special_repo" and _TERM.fullmatch(name):
        return lambda cell: cells.header_name(cell) in ("on", "overnight", "1", "1d", "open")
    return lambda cell: _names_no_other(feed, cell)


def _some(values: list[str]) -> str:
    return ", ".join(map(repr, values[:8])) + (" and more" if len(values) > 8 else "")


def take_chosen_rows(table: Table) -> None:
    """The user's --where."""
    for header, wanted in table.context.options.where.items():
        if not table.has(name := cells.header_name(header) or "?"):
            raise RefusedError(
                f"it has no column {header!r} for --where; its columns are {_some(list(table.header))}"
            )
        found = [cells.clean(cell) for cell in table.cells(name)]
        if not (chosen := np.char.lower(np.array(found, dtype=str)) == wanted.strip().lower()).any():
            raise RefusedError(f"no row has {wanted!r} in {header!r}, which holds {_some(sorted(set(found)))}")
        table.keep_only(chosen, None)


def honour_qualifiers(table: Table, layout: Layout) -> None:
    """Leaves out the rows that some column shows to be of another issuer, currency or kind."""
    if layout.feed == "series":
        return
    chosen = map(cells.header_name, table.context.options.where)
    own = {table.position(names) for names in (*layout.needs, DATE, *chosen)}
    for position, name in enumerate(table.names):
        if position in own or not name or _IDENTIFIERS.fullmatch(name):
            continue
        column, is_ours = table.column_at(position), _test_for(name, layout.feed)
        texts = {cell: cells.clean(cell) for cell in set(column) if not cells.is_missing(cell)}
        if name in SIDE.split() and any(text[:1].isdigit() for text in texts.values()):
            continue  # a column of quotes
        if _ISSUER.fullmatch(name) or _CURRENCY.fullmatch(name):
            table.used.add(position)
        if not (others := {cell for cell, text in texts.items() if not is_ours(text)}):
            continue
        label, shown = cells.clean(table.header[position]), _some(sorted(texts[cell] for cell in others))
        is_named = table.position(name) in table.used  # there a blank may continue the name above it
        kept = np.array([cell not in others and (cell in texts or not is_named) for cell in column])
        if not kept.any():
            raise UnrecognisedError(
                f"its column {label!r} says {shown}, which is not what tsydb holds as {layout.feed}"
            )
        table.used.add(position)
        table.keep_only(kept, f"whose {label} is {shown}")


def refuse_if_a_column_may_qualify(table: Table) -> None:
    """Of a parsed table. A column that says US on some rows only may say whose the others are."""
    marks = _OURS if table.has("cusip isin") else _OURS | _OUR_COUNTRY
    for position, column in unknown_columns(table):
        said = set(filter(None, column))
        ours = sorted(cell for cell in said if cells.header_name(cell) in marks)
        if (
            ours
            and (others := sorted(said.difference(ours)))
            and (label := cells.clean(table.header[position]))
        ):
            doubt = f"its column {label!r} is not known, and sets {_some(ours)} apart from {_some(others)}"
            raise ask(doubt, {"where": {label: ours[0]}}, {"ignore": [label]})


def refuse_if_named_as_other(table: Table, feed: Feed, clues: Clues | None = None) -> None:
    """`clues` are those that the rows do not outrank. A column of issuers or currencies does that."""
    clues = clues or table.context.clues
    if any(map(_ISSUER.fullmatch, table.names)):
        clues = clues._replace(other_place=None, other_currency=None)
    elif any(map(_CURRENCY.fullmatch, table.names)):
        clues = clues._replace(other_currency=None)
    if not table.context.is_download and (word := clues.other_than(feed, table.context.options.index)):
        raise UnrecognisedError(
            f"its name or title says {word!r}, which is not what tsydb holds as "
            f"{table.context.options.index or feed}; if that is wrong, change it"
        )


def treasury_cusips(table: Table, names: Names, feed: Feed) -> Column:
    """A CUSIP says whose a row is, whatever the title. It does not say in which currency."""
    clues = table.context.clues._replace(other_place=None)
    refuse_if_named_as_other(table, feed, clues._replace(other_kind=None) if table.has("cleanprice") else clues)
    return table.parse(names, cells.cusip)


def mids(table: Table, keys: list[Column], values: Column) -> Column:
    """Where bids and asks are rows of their own, each gets the mid of its pair. Repeats then count once."""
    sides = [set(words_of(cell).split()) for cell in table.cells(SIDE)] if table.has(SIDE) else []
    is_bid, is_ask = (np.array([bool(words & side) for side in sides]) for words in ({"bid"}, {"ask", "offer"}))
    if not (is_bid.any() and is_ask.any()):
        return values
    rows = pd.DataFrame({"bid": np.where(is_bid, values, np.nan), "ask": np.where(is_ask, values, np.nan)})
    groups = rows.assign(plain=np.where(is_bid | is_ask, np.nan, values)).groupby(keys, dropna=False)
    paired = ((groups.bid.transform("median") + groups.ask.transform("median")) / 2).round(10)
    mid = groups.plain.transform("first").fillna(paired).to_numpy()
    table.reject(np.isnan(mid) & np.isfinite(values), "has a bid or an ask, but not both")
    return np.where(is_bid | is_ask, mid, values)


def refuse_if_a_column_divides(table: Table, rows: pd.DataFrame, key: list[str]) -> None:
    """`rows` are those taken, by position. If many disagree, a column that was not read may be the cause."""
    rows = rows.drop_duplicates()
    disputed = rows[rows.duplicated(key, keep=False)]
    for position in table.unread() if len(disputed) > len(rows) / 5 else ():
        values = np.array(list(map(cells.clean, table.column_at(position))), dtype=object)[disputed.index]
        choices = sorted(set(values))
        if len(choices) <= 12 and not disputed[key].assign(_=values).duplicated().any():
            label = cells.clean(table.header[position])
            doubt = f"its column {label!r} ({_some(choices)}) gives one quote several values, so choose one"
            raise ask(doubt, {"where": {label: choices[0]}})
