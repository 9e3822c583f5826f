"""The record of every run, kept outside the published file, since a failed run leaves that alone."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from dagster_project.store.disk import append_lines, read_lines, read_note, write_json
from dagster_project.store.home import Home, utc_now

Run = dict[str, Any]
_FIELDS = {"run_id", "started_at", "finished_at", "command", "status", "reason", "warnings"}
_KILLED = "the run was killed before it could finish; the next one does its work"


def new_run(command: str) -> Run:
    return {"started_at": utc_now().isoformat(), "command": command}


def ended(run: Run, status: str, problems: Sequence[str], warnings: Sequence[str] = ()) -> Run:
    lines = {"reason": "\n".join(problems) or None, "warnings": "\n".join(warnings) or None}
    return {**run, "finished_at": utc_now().isoformat(), "status": status, **lines}


def _is_whole(run: Run) -> bool:
    try:
        for name in ("started_at", "finished_at"):
            dt.datetime.fromisoformat(run[name])
    except (KeyError, TypeError, ValueError):
        return False
    return all(isinstance(run.get(name), str) for name in ("command", "status")) and run.keys() <= _FIELDS


class RunLog:
    def __init__(self, home: Home) -> None:
        self._home, self._log = home, home.state / "runs.jsonl"
        self._under_way = home.state / "running.json"

    def read(self) -> list[Run]:
        return list(filter(_is_whole, read_lines(self._log)))

    @property
    def was_killed(self) -> bool:
        """Of the last run. Ask under the lock, before `start`."""
        return self._under_way.exists()

    def _killed(self) -> list[Run]:
        run = read_note(self._under_way, None)
        if not isinstance(run, dict):
            return []
        return list(
            filter(_is_whole, [ended(run, "failed", [_KILLED]) | {"finished_at": run.get("started_at")}])
        )

    def last(self) -> Run | None:
        killed = self._killed() if self._under_way.exists() and not self._home.is_locked else []
        return next(reversed(killed or self.read()), None)

    def append(self, run: Run) -> None:
        with suppress(OSError):  # a full disk has been reported already, and a new home has no log
            append_lines(self._log, [run])

    def start(self, run: Run) -> None:
        """Call this and `finish` under the lock."""
        for killed in self._killed():
            self.append(killed)
        write_json(self._under_way, run)

    def finish(self, run: Run) -> None:
        self.append(run)
        self._under_way.unlink(missing_ok=True)
