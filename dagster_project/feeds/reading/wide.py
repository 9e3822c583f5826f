"""Turns a table with a column, or a sheet, for each tenor or security into one row a quote."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from dagster_project.errors import RefusedError
from dagster_project.feeds.reading import cells
from dagster_project.feeds.reading.clues import clues_in
from dagster_project.feeds.reading.dates import readings
from dagster_project.feeds.reading.grid import Grid
from dagster_project.feeds.reading.instruments import Instrument, identify, is_ticker, tenor_in
from dagster_project.feeds.reading.layout import DATE, HEADER_ROWS, table_below, with_titles
from dagster_project.feeds.reading.options import columns_obeyed
from dagster_project.feeds.reading.table import Context, Table, header_names
from dagster_project.read_options import ReadOptions

QUOTE = "mid pxmid midprice last pxlast lastprice close value"
_NUMBER = re.compile(r"[-+(.]?\d")
_CAPTION = re.compile(r"(multiplier|scale|units?|decimals|count)\W*$", re.IGNORECASE)
_NOT_A_PRICE = re.compile(r"yield|yld|ytm|duration|coupon|spread|amount|dirty|accrued", re.IGNORECASE)
_OTHER_FIELDS = re.compile(r"\b(px_?)?(open|high|low|bid|ask|change|chg|volume)\b", re.IGNORECASE)


def _is_date(cell: str) -> bool:
    return any(readings(cells.clean(cell)))


def _parses(parser: Callable[[str], str], cell: str) -> bool:
    try:
        return bool(parser(cells.clean(cell)))
    except ValueError:
        return False


def first_data_row(grid: Grid) -> int | None:
    """The first row under some heading that has a date, and values or blanks for them."""
    for place, row in enumerate(grid.rows[1:HEADER_ROWS], 1):
        is_date = list(map(_is_date, row))
        others = [cell for cell, dated in zip(row, is_date, strict=True) if cell.strip() and not dated]
        has_values = any(cells.is_missing(cell) or _NUMBER.match(cells.clean(cell)) for cell in others)
        # "Start Date, 2000-01-01" above a terminal's table is a caption.
        if has_values and any(
            dated and "date" not in ["", *row][column].lower() for column, dated in enumerate(is_date)
        ):
            return place
    return None


def transposed(grid: Grid) -> Grid:
    """For tables whose dates run across. Row numbers then count columns."""
    rows = list(zip_longest(*grid.rows, fillvalue="")) if len(grid.rows) < 1000 else []
    return replace(grid, rows=list(rows), row_numbers=range(1, len(rows) + 1), delimiter="")


class Unpivoted(NamedTuple):
    tables: list[Table]  # one for each kind of quote
    unread: list[str]  # the other columns' headings


class _Column(NamedTuple):
    label: str
    kind: Instrument  # without its tenor


def _groups_above(grid: Grid, start: int, width: int, dated: list[int]) -> list[list[str]]:
    """For each column, the headings to its left that span it, as merged cells do."""
    groups: list[list[str]] = [[] for _ in range(width)]
    for row in grid.rows[: start - 1]:
        spanning = ""
        for place, cell in enumerate([*row, *[""] * width][:width]):
            if cell.strip():
                spanning = "" if place <= dated[0] or tenor_in(cell) or _parses(cells.cusip, cell) else cell
            elif spanning:
                groups[place].append(spanning)
    return groups


def _as_tenor(above: list[str], options: ReadOptions) -> _Column | None:
    """From the column's own headings and the user's --column alone, never from its neighbours."""
    headers = set(map(cells.header_name, above))
    told = [identify(ours) for ours, theirs in options.columns.items() if cells.header_name(theirs) in headers]
    said = [identify(cell) for cell in reversed(above)]
    with_tenor = [found for found in (*told, *said) if found.tenor]
    if not with_tenor or any(_names_other(found, [*told, *said], options) for found in said):
        return None
    if headers & set(map(cells.header_name, options.ignore)):
        return None
    own = next((found for found in with_tenor if found.feed and found.may_be_ours), with_tenor[0])
    has_strange_ticker = any(is_ticker(cell) and identify(cell).is_unknown for cell in above)
    if not told and (own.is_unknown or (has_strange_ticker and not own.feed)):
        return None
    sound = [found for found in (*told, own, *said) if not found.is_unknown]
    feed, index, units = (
        next(filter(None, (getattr(found, name) for found in sound)), None)
        for name in ("feed", "rate_index", "units")
    )
    is_american, by_ticker = any(found.is_american for found in sound), any(found.is_ticker for found in sound)
    kind = Instrument(feed, index, units=units, is_american=is_american, is_ticker=by_ticker)
    return _Column(str(told[0].tenor if told and told[0].tenor else own.tenor), kind)


def _names_other(heading: Instrument, all_said: list[Instrument], options: ReadOptions) -> bool:
    """A CDS may be in euros, and a column that the user calls a CPI swap may speak of inflation."""
    if heading.other in ("eur", "euro"):
        return not any(found.feed == "cds" for found in all_said)
    is_cpi = "cpi" in (options.index, *(found.rate_index for found in all_said))
    return bool(heading.other and clues_in(heading.other).other_than("swaps", "cpi" if is_cpi else None)) or (
        heading.other == "libor fixing"
    )


def _as_security(above: list[str], options: ReadOptions) -> _Column | None:
    # One word of nine letters in ten has a sound check digit by chance.
    named = [cell for cell in above if sum(map(str.isdigit, cell)) > 2 and _parses(cells.cusip, cell)]
    if set(map(cells.header_name, above)) & set(map(cells.header_name, options.ignore)):
        return None
    return _Column(named[-1], Instrument()) if named and not _NOT_A_PRICE.search(" ".join(above[-2:])) else None


def dated_columns(grid: Grid, start: int, headings: list[list[str]], options: ReadOptions) -> list[int]:
    first = grid.rows[start]
    dated = [place for place, cell in enumerate(first) if _is_date(cell)]
    named = [
        place for place, above in enumerate(headings) if set(header_names(above, options)) & set(DATE.split())
    ]
    return sorted({*named, dated[0], *(place for place in dated if not first[place][:5].isdigit())})


def _identified(
    grid: Grid, start: int, headings: list[list[str]], dated: list[int], label: str, options: ReadOptions
) -> dict[int, _Column]:
    identified_as = _as_tenor if label == "tenor" else _as_security
    groups, columns = _groups_above(grid, start, len(headings), dated), {}
    for place, above in enumerate(headings):
        if place not in dated and not _OTHER_FIELDS.search(" ".join([*groups[place], *above[-2:]])):
            own = [*groups[place], *_beside(headings, place, dated), *above]
            columns[place] = identified_as(own, options)
    has_labels = any(tenor_in(cell) for place in columns for cell in headings[place])
    if not any(columns.values()) and not has_labels and identified_as([grid.name], options):
        names = [header_names(above[-1:] or [""], options)[0] for above in headings]
        beside = [name for place, name in enumerate(names) if name and place not in dated]
        wanted = (
            beside if len(beside) == 1 else [name for name in f"rate spread {QUOTE}".split() if name in names]
        )
        places = map(names.index, wanted[:1])
        columns = {place: identified_as([*headings[place], grid.name], options) for place in places}
    return {place: column for place, column in columns.items() if column}


def _long_table(source: Table, label: str, labels: dict[int, str], dated: list[int], context: Context) -> Table:
    """Each column of values goes with the nearest column of dates on its left, or else the first."""
    dates_of = {place: max((day for day in dated if day < place), default=dated[0]) for place in labels}
    rows: list[Sequence[str]] = []
    numbers, failures = [], {}
    for row, (line, number) in enumerate(zip(source.rows, source.row_numbers, strict=True)):
        if row in source.failures:
            failures[len(rows)] = source.failures[row]
            rows.append(("", "", source.grid.delimiter.join(line)))
            numbers.append(number)
            continue
        for place, heading in labels.items():
            if max(place, dates_of[place]) < len(line) and line[place].strip():
                rows.append((line[dates_of[place]], heading, line[place]))
                numbers.append(number)
    return Table(
        ("date", label, "value"), rows, numbers, source.grid, context, failures=failures, is_stacked=True
    )


def _context_of(kind: Instrument, titled: Context) -> Context:
    """What a column says of itself outranks the file's titles and options."""
    given = titled.options
    own = {
        "feed": kind.feed or given.feed,
        "index": kind.rate_index or given.index,
        "units": given.units or kind.units,
    }
    options = given.model_copy(update=own | {"columns": {}})
    return titled._replace(options=options, clues=kind.outranking(titled.clues))


def unpivot(grid: Grid, context: Context, label: str) -> Unpivoted | None:
    """Tables of date, `label` and value, where `label` is tenor or cusip."""
    start = first_data_row(grid)
    if start is None:
        return None
    # Rows such as "Multiplier: 1" describe a column without naming it.
    named = [row for row in grid.rows[:start] if not _CAPTION.match("".join(row[:1]).strip())]
    headings = [[cell for cell in column if cell.strip()] for column in zip_longest(*named, fillvalue="")]
    dated = dated_columns(grid, start, headings, context.options)
    # Left of the dates there may be values too, or a terminal's list of its tickers.
    for place, cell in enumerate(grid.rows[start][: min(dated[0], len(headings))]):
        if not (cells.is_missing(cell) or _NUMBER.match(cells.clean(cell))):
            headings[place] = []
    columns = _identified(grid, start, headings, dated, label, context.options)
    _refuse_months_as_years([headings[place][-1] for place in columns if headings[place]])
    kinds = defaultdict[Instrument, dict[int, str]](dict)
    for place, column in columns.items():
        # Treasury's own yields are displaced only on request.
        if column.kind.feed in (None, context.options.feed) or not (
            context.options.feed or column.kind.feed == "par_yields"
        ):
            kinds[column.kind][place] = column.label
    width = max(len(headings), len(grid.rows[start]))
    source = table_below(grid, ["heading"] * width, start, context, is_publishers=True)
    filled = ([cell for cell in row if cell.strip()] for row in grid.rows[:start])
    titles = [row[0] for row in filled if len(row) == 1 and not tenor_in(row[0])]
    titled = with_titles(
        source.context, grid, [*titles, *(cell for cell in headings[dated[0]] if not tenor_in(cell))]
    )
    tables = [
        _long_table(source, label, labels, dated, _context_of(kind, titled)) for kind, labels in kinds.items()
    ]
    read = {*dated, *(place for labels in kinds.values() for place in labels)}
    for table in tables:
        table.notes += source.notes
        table.obeyed |= columns_obeyed(context.options, (cell for place in read for cell in headings[place]))
    is_by_sheet = (
        tables
        and not context.options.columns
        and not any(tenor_in(cell) or _parses(cells.cusip, cell) for above in headings for cell in above)
    )
    unread = [
        " ".join([*_beside(headings, place, dated), *above][-3:])
        for place, above in enumerate(headings)
        if above and place not in read and not is_by_sheet
    ]
    return Unpivoted(tables, unread)


def _beside(headings: list[list[str]], place: int, dated: list[int]) -> list[str]:
    """Terminals put a ticker above the dates of a date and value pair."""
    is_pair = place - 1 in dated and (place + 1 in dated or not any(headings[place + 1 : place + 2]))
    return headings[place - 1] if is_pair else []


def _refuse_months_as_years(labels: list[str]) -> None:
    bare = [float(label) for label in labels if re.fullmatch(r"\d+", label.strip())]
    if len(bare) == len(labels) and {12, 24} <= set(bare) and not {5, 10} & set(bare):
        raise RefusedError("its tenors are bare numbers that may be months or years; write them as 12M or 12Y")
