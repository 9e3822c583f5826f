"""What has been downloaded, and which feeds failed. Losing it costs downloads, and no data."""

import datetime as dt
from contextlib import suppress
from typing import Any

from dagster_project.store.disk import append_lines, read_lines, replacing
from dagster_project.store.home import Home


def failure_line(feed: str, failure: str) -> str:
    """As a run tells of it."""
    return f"feed {feed} failed: {failure}. Run tsydb doctor to see why"


class DownloadState:
    def __init__(self, home: Home) -> None:
        self._log = home.state / "downloads.jsonl"
        self.first_days: dict[str, dt.date] = {}  # by feed: from when it is kept complete
        self.fetched: dict[str, tuple[dt.date, bool]] = {}  # by request: when, and whether it had rows
        self.failed_requests: set[str] = set()
        self.failures: dict[str, str] = {}  # by feed
        records = read_lines(self._log)
        self._line_count = len(records)
        for record in records:
            with suppress(KeyError, TypeError, ValueError):  # a damaged line costs one download
                self._apply(record)

    def _apply(self, record: dict[str, Any]) -> None:
        if "request" in record:
            self.fetched[record["request"]] = dt.date.fromisoformat(record["on"]), record["had_rows"]
            self.failed_requests.discard(record["request"])
        elif "failed_request" in record:
            self.failed_requests.add(record["failed_request"])
        elif "first_day" in record:
            self.first_days[record["feed"]] = dt.date.fromisoformat(record["first_day"])
        elif record["failure"]:
            self.failures[record["feed"]] = record["failure"]
        else:
            self.failures.pop(record["feed"], None)

    def has_had_rows(self, request: str) -> bool:
        return request in self.fetched and self.fetched[request][1]

    def note(self, **record: Any) -> None:
        append_lines(self._log, [record])
        self._apply(record)

    def forget_requests(self) -> None:
        """So that everything is downloaded again."""
        self.fetched.clear()
        self._rewrite(self._current())

    def compact(self) -> None:
        """Drops the lines that later ones have outdated, once they are most of the log. Needs the lock."""
        if self._line_count > 2 * len(current := self._current()):
            self._rewrite(current)

    def _current(self) -> list[dict[str, Any]]:
        return [
            *({"feed": feed, "first_day": str(day)} for feed, day in self.first_days.items()),
            *({"request": name, "on": str(on), "had_rows": had} for name, (on, had) in self.fetched.items()),
            *({"failed_request": name} for name in sorted(self.failed_requests)),
            *({"feed": feed, "failure": failure} for feed, failure in self.failures.items()),
        ]

    def _rewrite(self, records: list[dict[str, Any]]) -> None:
        with replacing(self._log) as draft:
            append_lines(draft, records)
        self._line_count = len(records)
