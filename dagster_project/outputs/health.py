"""What is wrong with a home, and what to do about it. For `tsydb status` and the report."""

import datetime as dt
from contextlib import suppress

from duckdb import DuckDBPyConnection

from dagster_project import clock, queries
from dagster_project.errors import TsydbError, UsageError
from dagster_project.outputs.disk_room import shortage_of_room
from dagster_project.settings import Settings, read_settings
from dagster_project.store.archive.archive_log import Arrived, Withdrawn, read_events
from dagster_project.store.archive.download_state import DownloadState, failure_line
from dagster_project.store.archive.lost_loads import loads_in, some_of
from dagster_project.store.archive.stored_files import stored_hashes
from dagster_project.store.connections import OUTDATED, is_outdated, open_published
from dagster_project.store.home import Home
from dagster_project.store.publishing.kept_files import kept_files
from dagster_project.store.run_log import RunLog
from dagster_project.store.staleness import (
    DEFAULT_SETTINGS,
    SOURCES,
    Freshness,
    day_after_the_end,
    freshness,
    market_days_between,
)

_TROUBLES = {
    "refused_files": "Refused files. Mend each and load it again, or dismiss it with tsydb withdraw LOAD_ID:",
    "rejected_rows": "Rejected rows, all in meta.rejected_rows. Mend them and load the file again:",
    "failed_checks": "Failed checks, all in meta.checks:",
    "set_aside": "Quotes set aside, all in meta.gaps. Load a corrected quote to replace one:",
    "latest_gaps": "Missing on the last priced day; meta.gaps has every day:",
}


def _last_due_morning(connection: DuckDBPyConnection, settings: Settings) -> dt.date:
    """The last market day whose run should be over. Without this, every night and weekend would be stale."""
    day = clock.today() - dt.timedelta(dt.datetime.now(clock.NEW_YORK).hour < 12)
    return max(
        market_days_between(connection, day - dt.timedelta(31), day + dt.timedelta(1), settings), default=day
    )


def _settings_or_defaults(home: Home) -> Settings:
    """Wrong settings are an alarm of their own, and must not hide the rest."""
    with suppress(UsageError):
        return read_settings(home.settings_file)
    return DEFAULT_SETTINGS


def feeds(connection: DuckDBPyConnection, home: Home) -> list[Freshness]:
    """The essential ones, and those of the others that have rows."""
    settings = _settings_or_defaults(home)
    day = day_after_the_end(connection, home) or _last_due_morning(connection, settings)
    found = (freshness(connection, source, day, settings) for source in SOURCES)
    return [feed for feed in found if feed.source.is_essential or feed.last_date]


def lost_from_archive(connection: DuckDBPyConnection, home: Home) -> list[str]:
    """Why a backup made now would not give the published tables again."""
    if not home.marker.exists():  # a copy of the published file alone
        return []
    try:
        events = list(read_events(home.archive_log))
    except TsydbError as error:
        return [str(error)]
    stored = stored_hashes(home.archive)
    whole = {
        (event.load_id, event.sha256)
        for event in events
        if isinstance(event, Arrived) and event.sha256 in stored
    }
    withdrawn = {event.load_id for event in events if isinstance(event, Withdrawn)}
    lost = [
        f"the withdrawal of {load.file_name}" if load.is_withdrawn else load.file_name
        for key, load in loads_in(connection).items()
        if key[0] not in withdrawn and load.is_withdrawn == (key in whole)
    ]
    return [f"the archive has lost {some_of(lost)}"] if lost else []


def alarms(home: Home) -> list[str]:
    """What a monitor should wake someone for."""
    found = shortage_of_room(home)
    try:
        read_settings(home.settings_file)
    except UsageError as error:
        return [*found, str(error)]
    found += ["the last run failed"] if (RunLog(home).last() or {}).get("reason") else []
    found += [f"the download of {feed} failed" for feed in DownloadState(home).failures]
    if not home.published.exists():
        return [*found, "nothing is published"]
    with open_published(home) as connection:
        found += lost_from_archive(connection, home)
        return found + [f"{feed.source.name} is stale" for feed in feeds(connection, home) if feed.is_overdue]


def run_troubles(home: Home) -> dict[str, list[str]]:
    """By heading. These are kept outside the published file, since a failed run leaves that alone."""
    run = RunLog(home).last() or {}
    problems, warnings = ((run.get(name) or "").splitlines() for name in ("reason", "warnings"))
    failures = DownloadState(home).failures
    told_below = {line for feed, why in failures.items() for line in failure_line(feed, why).splitlines()}
    return {
        "Too little room. Free some, or move the home to a larger disk:": shortage_of_room(home),
        "What went wrong in the last run:": [line for line in problems if line not in told_below],
        "Warnings of the last run; meta.runs has the earlier ones:": warnings,
        "Downloads that failed last time. The next run tries again:": [
            f"{feed}: {why}" for feed, why in failures.items()
        ],
        "Replaced files that may hold more than the new one. Take what you need, and delete them:": [
            str(file) for file in kept_files(home)
        ],
    }


def data_troubles(connection: DuckDBPyConnection) -> dict[str, list[str]]:
    found = {title: queries.run(connection, f"status/{name}").fetchall() for name, title in _TROUBLES.items()}
    outdated = {"After an upgrade:": [OUTDATED] * is_outdated(connection)}
    return outdated | {title: [line for (line,) in lines] for title, lines in found.items()}
