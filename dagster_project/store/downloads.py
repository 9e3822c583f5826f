"""Brings one feed up to date: asks for what is missing or may still change, and archives the replies."""

import datetime as dt
from contextlib import closing

from dagster_project import clock
from dagster_project.errors import DownloadError
from dagster_project.feeds.client import Client
from dagster_project.feeds.fetchers import Fetcher
from dagster_project.feeds.fetching import Request, Window
from dagster_project.progress import silent
from dagster_project.read_options import ReadOptions
from dagster_project.store.download_state import DownloadState
from dagster_project.store.fill_raw_tables import fill_raw_tables
from dagster_project.store.warehouse import Warehouse

_FIRST_RUN = dt.timedelta(90)
# Values are filled in and revised for a few days; a day that came empty is asked for longer.
_REVISED_FOR, _AWAITED_FOR = dt.timedelta(5), dt.timedelta(30)
_FAILURES_IN_A_ROW = 3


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


def _fetch(warehouse: Warehouse, client: Client, name: str, request: Request) -> bool:
    """Whether the reply had rows. It is read at once, so that an error page counts as a failure."""
    options = ReadOptions(feed=request.feed, date=request.date, date_order="mdy")
    load_ids = []
    for number, page in enumerate(request.download(client), 1):
        if page.strip():
            page_name = name if number == 1 else f"{name} page {number}"
            arrival = warehouse.archive.store(page, page_name, page_name, "download", options)
            load_ids.append(warehouse.archive.add(arrival).load_id)
    if not load_ids:
        return False
    warehouse.archive.commit()
    fill_raw_tables(warehouse, silent)
    results = warehouse.connection.execute(
        "select status, reason from meta.loads where list_contains(?, load_id)", [load_ids]
    ).fetchall()
    for status, reason in results:
        if status == "refused":
            raise DownloadError(f"the reply was refused: {reason}")
    return any(status != "empty" for status, _ in results)


def download(
    warehouse: Warehouse, fetcher: Fetcher, start: dt.date | None, end: dt.date | None
) -> tuple[int, str | None]:
    """The number of requests made, and why any failed. A failure is recorded and stops nothing else."""
    settings, state = warehouse.settings, warehouse.downloads
    is_on = getattr(settings.feeds, fetcher.name) and not settings.offline and not warehouse.home.is_simulated
    made, failures = _download_due(warehouse, state, fetcher, start, end) if is_on else (0, [])
    failure = "; ".join(failures[:1] + [f"{len(failures) - 1} more failed"] * (len(failures) > 1)) or None
    if failure != state.failures.get(fetcher.name):
        state.note(feed=fetcher.name, failure=failure)
    if failure:
        warehouse.problems.append(f"feed {fetcher.name} failed: {failure}")
    return made, failure


def _download_due(
    warehouse: Warehouse, state: DownloadState, fetcher: Fetcher, start: dt.date | None, end: dt.date | None
) -> tuple[int, list[str]]:
    window = _window(warehouse, state, fetcher.name, start, end)
    named = ((f"{fetcher.name}/{request.name}", request) for request in fetcher.requests(window))
    due = [
        (name, request)
        for name, request in named
        if _is_due(request, state.fetched.get(name), window.today, is_backfill=bool(start))
    ]
    # What failed before goes last, so that a few bad days can never stand in the way of the others.
    due.sort(key=lambda pair: pair[0] in state.failed_requests)
    made, failures, in_a_row = 0, [], 0
    with closing(Client(warehouse.settings)) as client:
        for made, (name, request) in enumerate(due, 1):
            warehouse.progress(f"Downloading {fetcher.name}", made, len(due))
            try:
                state.note(
                    request=name, on=window.today.isoformat(), had_rows=_fetch(warehouse, client, name, request)
                )
                in_a_row = 0
            except DownloadError as error:
                failures.append(f"{request.name}: {error}")
                if name not in state.failed_requests:
                    state.note(failed_request=name)
                if (in_a_row := in_a_row + 1) == _FAILURES_IN_A_ROW:
                    break
    return made, failures
