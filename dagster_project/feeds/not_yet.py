"""Publishers say in many ways that a period is not out yet: a form, a notice, an error or nothing."""

import datetime as dt
from collections.abc import Callable

from dagster_project.errors import DownloadError, IncompleteReplyError, RefusedError
from dagster_project.feeds.file_reader import read_file
from dagster_project.feeds.publishers.fetching import Request
from dagster_project.feeds.reading.containers import Unpacker
from dagster_project.feeds.reading.formats import read_grids

_FIGURES_IN_A_ROW = 3  # an error may have a code and a time


class NotYetError(DownloadError):
    """A request for a period that may not be out gave nothing that looks like data."""


def _holds_data(page: bytes) -> bool:
    try:
        grids = [grid for _, member in Unpacker().members(page) for grid in read_grids(member)]
    except RefusedError:
        return False
    rows = (row for grid in grids for row in grid.rows)
    return any(sum(cell.strip()[:1].isdigit() for cell in row) >= _FIGURES_IN_A_ROW for row in rows)


def _is_notice(page: bytes, request: Request, today: dt.date) -> bool:
    try:
        read_file(page, request.name, request.options, today, is_download=True)
    except RefusedError:
        return not _holds_data(page)
    return False


def early_pages(reply: Callable[[], list[bytes]], request: Request, today: dt.date) -> list[bytes]:
    """The reply without its notices. Data that cannot be read is a failure, as on any day."""
    try:
        return [page for page in reply() if not _is_notice(page, request, today)]
    except IncompleteReplyError:
        raise
    except DownloadError as error:
        raise NotYetError(str(error)) from error
