"""tsydb status."""

import textwrap

from dagster_project.cli.display import count, first_few, say, show_table
from dagster_project.errors import TsydbError
from dagster_project.outputs import health
from dagster_project.store.connections import open_published
from dagster_project.store.home import Home
from dagster_project.store.run_log import RunLog
from dagster_project.store.staleness import SOURCES, Freshness

_SHOWN, _WIDTH = 10, 100


def _show_sections(sections: dict[str, list[str]]) -> None:
    for title, lines in sections.items():
        if lines:
            say(f"\n{title}")
        for line in first_few(lines, _SHOWN):
            say(f"  {line}")


def _state(feed: Freshness) -> str:
    return f"stale by {count(feed.days_behind or 0, 'market day')}" if feed.state == "stale" else feed.state


def show_status(home: Home) -> None:
    say(f"Home: {home.path}" + (" (SIMULATED DATA)" if home.is_simulated else ""))
    if run := RunLog(home).last():
        say(f"Last run: {run['command']}, {run['finished_at'][:19].replace('T', ' ')} UTC, {run['status']}")
    _show_sections(health.run_troubles(home))
    if not home.published.exists():
        say("Nothing is published yet. Start with tsydb run, tsydb load PATH or tsydb demo.")
        return
    with open_published(home) as connection:
        feeds = health.feeds(connection, home)
        say()
        rows = [(feed.source.name, feed.first_date or "", feed.last_date or "", _state(feed)) for feed in feeds]
        show_table(("feed", "from", "to", "state"), rows)
        listed = {feed.source for feed in feeds}
        if absent := [source.name for source in SOURCES if source not in listed]:
            say(textwrap.fill(f"Not loaded: {', '.join(absent)}", _WIDTH, subsequent_indent="  "))
        advice = [f"{feed.source.name}: {feed.advice}" for feed in feeds if feed.advice]
        _show_sections({"Restore the archive from a backup:": health.lost_from_archive(connection, home)})
        _show_sections({"To fill the gaps:": advice} | health.data_troubles(connection))


def check_status(home: Home) -> None:
    if alarms := health.alarms(home):
        raise TsydbError("; ".join(alarms))
