"""Finds which layout a grid has."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from dagster_project.errors import AmbiguousError, RefusedError, UnrecognisedError
from dagster_project.feeds.publishers import (
    auctions,
    buybacks,
    dtcc,
    eris,
    fed_holdings,
    federal_reserve,
    fedinvest,
    fiscal_data,
    fred,
    new_york_fed,
    par_yields,
    real_par_yields,
    tips,
)
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.choices import ask
from dagster_project.feeds.reading.grid import Grid
from dagster_project.feeds.reading.instruments import identify, is_ticker, tenor_in
from dagster_project.feeds.reading.layout import HEADER_ROWS, Layout, table_below, with_titles
from dagster_project.feeds.reading.qualifiers import honour_qualifiers
from dagster_project.feeds.reading.table import Context, Table, header_names
from dagster_project.feeds.reading.wide import transposed, unpivot
from dagster_project.feeds.users import cpi, crsp, futures, user_files, user_prices
from models import metadata

# The first that fits is taken, so publishers' own layouts come before the general ones.
LAYOUTS = (
    fedinvest.LAYOUT,
    auctions.LAYOUT,
    par_yields.LAYOUT,
    par_yields.BILL_RATES,
    *real_par_yields.LAYOUTS,
    *tips.LAYOUTS,
    *cpi.LAYOUTS,
    new_york_fed.RATES,
    new_york_fed.LENDING,
    *fed_holdings.LAYOUTS,
    *buybacks.LAYOUTS,
    dtcc.LAYOUT,
    *eris.LAYOUTS,
    *fiscal_data.LAYOUTS,
    *federal_reserve.LAYOUTS,
    crsp.LAYOUT,
    *futures.LAYOUTS,
    *user_files.LAYOUTS,
    *user_prices.LAYOUTS,
    fred.LAYOUT,
)


_TRIED_ROWS, _MOST_OPTIONS = 500, 4


def _allowed(context: Context) -> list[Layout]:
    """A download must be in its publisher's layout: a looser one could hide a change."""
    named = [layout for layout in LAYOUTS if context.options.feed in (None, layout.feed)]
    return [layout for layout in named if layout.is_publishers or not context.is_download]


def _long_tables(grid: Grid, context: Context) -> Iterator[tuple[Layout, Table]]:
    for place, row in enumerate(grid.rows[:HEADER_ROWS]):
        implied = fedinvest.implied_header(row)
        header, first_row = implied or row, place + (not implied)
        # Without a header, bad rows above the first good one are rows all the same.
        while implied and first_row and sum(map(bool, grid.rows[first_row - 1])) > 3:
            first_row -= 1
        names = set(header_names(header, context.options))
        for layout in _allowed(context):
            if layout.fits(names):
                titled = with_titles(context, grid, chain(*grid.rows[: min(place, first_row)]))
                yield layout, table_below(grid, header, first_row, titled, is_publishers=layout.is_publishers)


def _would_load(layout: Layout, table: Table, given: Mapping[str, Any]) -> bool:
    """Whether these options give most of its rows, or do so with the further ones that tsydb then asks for."""
    if table.has(user_prices.CUSIP) and user_prices.CUSIP not in layout.needs:
        return False
    context = table.context._replace(options=table.context.options.model_copy(update=given))
    failures = {row: reason for row, reason in table.failures.items() if row < _TRIED_ROWS}
    trial = replace(
        table, rows=table.rows[:_TRIED_ROWS], context=context, failures=failures, notes=[], used=set()
    )
    try:
        honour_qualifiers(trial, layout)
        list(layout.parse(trial))
    except AmbiguousError as error:
        further = (
            choice for choice in error.choices if len(given) < _MOST_OPTIONS and not choice.keys() & given
        )
        return any(_would_load(layout, table, {**given, **choice}) for choice in further)
    except RefusedError:
        return False
    return len(trial.failures) <= len(trial) / 2


def _accepted(
    candidates: Iterable[tuple[Layout, Table]], declined: list[tuple[Layout, Table]]
) -> list[tuple[Layout, Table]]:
    for layout, table in candidates:
        if layout.accepts(table):
            return [(layout, table)]
        declined.append((layout, table))
    return []


def _wide_tables(
    grid: Grid, context: Context, declined: list[tuple[Layout, Table]], unread: list[str]
) -> list[tuple[Layout, Table]]:
    if futures.LAYOUTS[0] in _allowed(context) and (stacked := futures.side_by_side(grid, context)):
        return [(futures.LAYOUTS[0], stacked)]
    for turned in (False, True):
        for label in ("tenor", "cusip"):
            if not (wide := unpivot(transposed(grid) if turned else grid, context, label)):
                continue
            found, left = [], list(wide.unread)
            for table in wide.tables:
                fitting = (
                    (layout, table) for layout in _allowed(table.context) if layout.fits(set(table.names))
                )
                accepted = _accepted(fitting, declined)
                found += accepted
                left += [] if accepted else dict.fromkeys(row[1] for row in table.rows)
            if found:
                found[0][1].notes += [f"columns not read: {', '.join(left)}"] if left else []
                return found
            unread += wide.unread if (turned, label) == (False, "tenor") else []
    return []


def _field_name(choices: str) -> str:
    """Our own name for a column, as --column takes it."""
    ours = {
        cells.header_name(column.name): column.name
        for table in metadata.tables.values()
        for column in table.columns
    }
    return next((ours[name] for name in choices.split() if name in ours), choices.split()[0])


def _lacking(grid: Grid, context: Context) -> tuple[list[str], str]:
    """The likeliest header, and what it lacks for the layouts that it comes nearest to."""
    filled = [[cell.strip() for cell in row if cell.strip()] for row in grid.rows[:HEADER_ROWS]]
    allowed = _allowed(context)
    layouts = [layout for layout in allowed if layout.is_offered and not layout.is_publishers] or allowed

    def met(header: list[str], layout: Layout) -> list[bool]:
        names = set(header_names(header, context.options))
        return [not names.isdisjoint(choices.split()) for choices in layout.needs]

    def nearness(header: list[str]) -> int:
        return max((sum(met(header, layout)) for layout in layouts), default=0)

    header = max(filled, key=lambda row: (nearness(row), min(len(row), 3)), default=[])
    lacks: dict[str, str] = {}
    for layout in sorted(layouts, key=lambda layout: len(layout.needs)):
        missing = [
            _field_name(choices)
            for choices, has in zip(layout.needs, met(header, layout), strict=True)
            if not has
        ]
        if missing and len(layout.needs) - len(missing) == nearness(header):
            lacks.setdefault(layout.feed, " and ".join(missing))
    lacking = "; ".join(f"as {feed} it lacks {missing}" for feed, missing in lacks.items())
    return header, lacking or "what stands under them is no kind of quote that tsydb holds"


def recognise(grid: Grid, context: Context) -> list[tuple[Layout, Table]]:
    """One table, or one for each kind of quote that stands in columns side by side."""
    declined, unread = list[tuple[Layout, Table]](), list[str]()
    if found := _accepted(_long_tables(grid, context), declined):
        return found
    found = _wide_tables(grid, context, declined, unread)
    # Beside daily quotes, the CPI would be carried from day to day.
    if not found and cpi.LAYOUTS[-1] in _allowed(context) and (index := cpi.beside_others(grid, context)):
        found = [(cpi.LAYOUTS[-1], index)]
    if found:
        return found
    offered = [(layout, table) for layout, table in declined if layout.is_offered and not layout.is_publishers]
    if feeds := [layout.feed for layout, table in offered if _would_load(layout, table, {"feed": layout.feed})]:
        raise ask("its table does not say what it holds", *({"feed": feed} for feed in dict.fromkeys(feeds)))
    header, lacking = _lacking(grid, context)
    if context.is_download:
        raise UnrecognisedError(
            f"it is not in the publisher's layout, which may have changed: it has {header[:12]}"
        )
    if word := context.clues.other_than(None) if offered else None:
        raise UnrecognisedError(
            f"its name says {word!r}, which is not what tsydb holds; its columns are {header}"
        )
    if any(tenor_in(heading) or is_ticker(heading) for heading in unread):
        may_be_named = any(not identify(heading).other for heading in unread)
        raise UnrecognisedError(
            f"none of its columns is known to be a U.S. CDS or a SOFR, fed funds, LIBOR or CPI swap: {unread}"
            + (". If one is, say so as in --column 'SOFR swap 10Y=ITS HEADER'" if may_be_named else "")
        )
    if {"open", "high", "low"} <= set(header_names(header, context.options)):
        if context.options.ticker or context.clues.ticker:
            raise UnrecognisedError(
                f"it has no date or no price among {header}; name it as in --column date=THEIRS"
            )
        raise UnrecognisedError(
            f"it has daily prices under {header}, but does not say of what; "
            "if they are of one Treasury futures contract, name it as in --ticker ZNZ24"
        )
    wanted = f"{context.options.feed} file" if context.options.feed else "layout that tsydb knows"
    raise UnrecognisedError(
        f"it is not recognised as any {wanted}: its columns are {[cell[:60] for cell in header]}; {lacking}. "
        "Name a column with --column OURS=THEIRS (see docs/files.md)"
    )
