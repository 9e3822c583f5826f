"""Brings feeds up to date: asks for what is missing or may still change, and archives the replies."""

import datetime as dt
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, closing
from functools import partial
from typing import NamedTuple

from dagster_project import clock
from dagster_project.errors import DownloadError
from dagster_project.feeds.background import in_background
from dagster_project.feeds.not_yet import NotYetError, early_pages
from dagster_project.feeds.publishers.client import Client, Pace
from dagster_project.feeds.publishers.fetchers import Fetcher
from dagster_project.feeds.publishers.fetching import Request, Window
from dagster_project.progress import silent
from dagster_project.store.archive.download_state import DownloadState, failure_line
from dagster_project.store.archive.lost_loads import some_of
from dagster_project.store.intake.fill_raw_tables import fill_raw_tables
from dagster_project.store.intake.second_tries import try_repeats_again
from dagster_project.store.warehouse import Warehouse
from models import raw

_FIRST_RUN = dt.timedelta(90)
# Values are filled in and revised for a few days; a day that came empty is asked for longer.
_REVISED_FOR, _AWAITED_FOR = dt.timedelta(5), dt.timedelta(30)
_FAILURES_IN_A_ROW = 3

# Yields each reply that it awaits, and goes on once that has come.
_Steps = Generator[Future[list[bytes]], None, None]


class Wanted(NamedTuple):
    fetcher: Fetcher
    start: dt.date | None = None
    end: dt.date | None = None


def _is_due(request: Request, last: tuple[dt.date, bool] | None, today: dt.date, *, is_backfill: bool) -> bool:
    if last is None:
        return True
    fetched_on, had_rows = last
    if not had_rows and is_backfill and fetched_on < today:
        return True
    if request.covers_until and fetched_on > request.covers_until + (
        _REVISED_FOR if had_rows else _AWAITED_FOR
    ):
        return False
    return not had_rows or (today - fetched_on).days >= request.every_days


def _window(
    warehouse: Warehouse, state: DownloadState, feed: str, start: dt.date | None, end: dt.date | None
) -> Window:
    today = clock.today()
    last_day = min(end or today, today)
    if end:
        return Window(start or last_day - _FIRST_RUN, last_day, today, warehouse.settings)
    # An open-ended run is a promise to keep the feed complete from its start, however long the next pause.
    kept_from = state.first_days.get(feed)
    first_day = min(filter(None, (start, kept_from)), default=today - _FIRST_RUN)
    if first_day != kept_from:
        state.note(feed=feed, first_day=first_day.isoformat())
    return Window(first_day, last_day, today, warehouse.settings)


def _take(warehouse: Warehouse, name: str, request: Request, pages: list[bytes]) -> bool:
    """Whether the reply had rows. It is read at once, so that an error page counts as a failure."""
    loads = []
    for number, page in enumerate(pages, 1):
        if page.strip():
            page_name = name if number == 1 else f"{name} page {number}"
            arrival = warehouse.archive.store(page, page_name, page_name, "download", request.options)
            loads.append(warehouse.archive.add(arrival))
    if not loads:
        return False
    warehouse.archive.commit()
    fill_raw_tables(warehouse, silent)
    load_ids = [load.load_id for load in try_repeats_again(warehouse, loads)]
    results = warehouse.connection.execute(
        "select status, reason from meta.loads where list_contains(?, load_id)", [load_ids]
    ).fetchall()
    for status, reason in results:
        if status == "refused":
            raise DownloadError(f"the reply was refused: {reason}")
        if status == "loaded" and reason:
            warning = f"feed {name.partition('/')[0]}: {reason}"
            warehouse.warnings += [warning] * (warning not in warehouse.warnings)
    return any(status != "empty" for status, _ in results)


def _provisional_days(warehouse: Warehouse) -> set[dt.date]:
    """Those whose closing prices have not come, however long ago they were first asked for."""
    query = (
        "select date from raw.prices where source = 'fedinvest' group by date having bool_and(is_provisional)"
    )
    return {day for (day,) in warehouse.connection.execute(query).fetchall()}


def _is_overdue(request: Request, today: dt.date) -> bool:
    """Whether a reply without rows deserves a warning."""
    is_recent = request.covers_until is not None and today - request.covers_until < _AWAITED_FOR
    return request.is_expected or (is_recent and request.out_by is not None and not request.is_early(today))


def _due(warehouse: Warehouse, wanted: Wanted, requests: Iterable[Request], today: dt.date) -> list[Request]:
    state, feed = warehouse.downloads, wanted.fetcher.name
    provisional = _provisional_days(warehouse) if raw.prices in wanted.fetcher.tables else set()

    def is_due(request: Request) -> bool:
        last = None if request.date in provisional else state.fetched.get(f"{feed}/{request.name}")
        return _is_due(request, last, today, is_backfill=bool(wanted.start))

    due = [
        request
        for request in requests
        if is_due(request) and (not request.instead or _due(warehouse, wanted, request.instead, today))
    ]
    # What failed before goes last, so that a few bad days can never stand in the way of the others.
    return sorted(due, key=lambda request: f"{feed}/{request.name}" in state.failed_requests)


def _download_due(warehouse: Warehouse, wanted: Wanted, client: Client) -> _Steps:
    state, feed = warehouse.downloads, wanted.fetcher.name
    window = _window(warehouse, state, feed, wanted.start, wanted.end)
    due = deque(_due(warehouse, wanted, wanted.fetcher.requests(window), window.today))
    note = partial(state.note, on=window.today.isoformat())
    made, in_a_row, failures = 0, 0, list[str]()
    has_rows, missing, excused, overdue = False, list[str](), list[str](), list[str]()
    while due and in_a_row < _FAILURES_IN_A_ROW:
        request, made = due.popleft(), made + 1
        name = f"{feed}/{request.name}"
        is_early = request.is_early(window.today) and not state.has_had_rows(name)
        warehouse.progress(f"Downloading {feed}", made, made + len(due))
        yield (reply := in_background(partial(request.download, client)))
        try:
            pages = early_pages(reply.result, request, window.today) if is_early else reply.result()
            had_rows = _take(warehouse, name, request, pages)
        except NotYetError as error:
            excused.append(f"{request.name}: {error}")
            continue
        except DownloadError as error:
            if request.instead:
                due.extend(_due(warehouse, wanted, request.instead, window.today))
                continue
            failures.append(f"{request.name}: {error}")
            in_a_row += 1
            if name not in state.failed_requests:
                state.note(failed_request=name)
            continue
        in_a_row, has_rows = 0, has_rows or had_rows
        overdue += [request.name] * (not had_rows and _is_overdue(request, window.today))
        if request.is_expected and not has_rows:
            missing.append(name)  # not on record yet: if we are blocked, it must be asked for again
        else:
            note(request=name, had_rows=had_rows)
        while has_rows and missing:
            note(request=missing.pop(), had_rows=False)
    if not client.has_answered:  # silence is an outage, and no "not yet"
        failures += excused
    if missing and not failures:
        last = f" ({client.last.address} answered {client.last.status})" if client.last else ""
        failures.append(f"all {len(missing):,} past market days are missing{last}; we may be blocked")
    if overdue and not failures:
        client.warnings.append(f"the publisher has nothing in {some_of(overdue)}, which should be out")
    warehouse.warnings += [f"feed {feed}: {warning}" for warning in dict.fromkeys(client.warnings)]
    _record(warehouse, feed, made, failures)


def _record(warehouse: Warehouse, feed: str, made: int, failures: list[str]) -> None:
    failure = "; ".join(failures[:1] + [f"{len(failures) - 1} more failed"] * (len(failures) > 1)) or None
    if failure != warehouse.downloads.failures.get(feed):
        warehouse.downloads.note(feed=feed, failure=failure)
    if failure:
        warehouse.problems.append(failure_line(feed, failure))
    warehouse.downloaded[feed] = made, failure


def download(warehouse: Warehouse, feeds: Iterable[Wanted]) -> None:
    """Fills `warehouse.downloaded`. A failure is recorded and stops nothing else.

    The feeds wait for their replies side by side. This thread alone touches the home.
    """
    settings, pace, ready = warehouse.settings, Pace(), list[_Steps]()
    with ExitStack() as stack:
        for wanted in feeds:
            if getattr(settings.feeds, wanted.fetcher.name) and not (
                settings.offline or warehouse.home.is_simulated
            ):
                ready.append(
                    _download_due(warehouse, wanted, stack.enter_context(closing(Client(settings, pace))))
                )
            else:
                _record(warehouse, wanted.fetcher.name, 0, [])
        waiting: dict[Future[list[bytes]], _Steps] = {}
        while ready or waiting:
            waiting |= {reply: steps for steps in ready if (reply := next(steps, None))}
            ready = [waiting.pop(reply) for reply in wait(waiting, 1, FIRST_COMPLETED).done]
