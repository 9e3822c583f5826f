"""The jobs, and what starts them."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import dagster as dg

from dagster_project import clock
from dagster_project.engine.catching_up import unreported_events
from dagster_project.errors import TsydbError
from dagster_project.outputs.webhook import report_failure
from dagster_project.settings import read_settings
from dagster_project.store.home import Home
from dagster_project.store.intake import inbox
from dagster_project.store.working.ddl import digest
from pricing import BOND_MARKET, market_closed_on

_EVERYTHING, _DOWNLOADS, _INBOX = (
    dg.AssetSelection.all(),
    dg.AssetSelection.key_prefixes("downloads"),
    dg.AssetSelection.assets("inbox"),
)


def _job(name: str, selection: dg.AssetSelection, description: str) -> Any:
    quiet = {"loggers": {"console": {"config": {"log_level": "WARNING"}}}}  # the UI has the whole log
    return dg.define_asset_job(name, selection, config=quiet, description=description)


daily = _job("daily", _EVERYTHING, "The public feeds and the inbox, published.")
inbox_files = _job("inbox_files", _EVERYTHING - _DOWNLOADS, "The inbox, published.")
build = _job("build", _EVERYTHING - _DOWNLOADS - _INBOX, "The archive, published.")


def market_days(cron: str) -> dg.ScheduleDefinition:
    @dg.schedule(
        cron, job=daily, execution_timezone=clock.NEW_YORK.key, default_status=dg.DefaultScheduleStatus.RUNNING
    )
    def market_mornings(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Each morning on which the bond market opens, once the New York Fed has published."""
        day = context.scheduled_execution_time.date()
        with suppress(TsydbError):  # the run fails on it too, and that is told to the webhook
            settings = read_settings(Home.find().settings_file)
            with market_closed_on(settings.market_closures):
                if settings.skip_closed_days and not BOND_MARKET.is_open(day)[0]:
                    return dg.SkipReason(f"The bond market is closed on {day}.")
        return dg.RunRequest()

    return market_mornings


@dg.sensor(job=inbox_files, minimum_interval_seconds=10, default_status=dg.DefaultSensorStatus.RUNNING)
def inbox_arrivals(context: dg.SensorEvaluationContext) -> Iterator[Any]:
    """Starts a run when the inbox has changed and then held still."""
    home = Home.find()
    settings = read_settings(home.settings_file)
    listed = inbox.listing(home, settings)
    now = {
        digest(name, options, (stamp.size, stamp.modified_ns)): stamp
        for name, (options, stamp) in listed.items()
    }
    cursor = json.loads(context.cursor or '{"seen": [], "taken": []}')
    seen, taken = set(cursor["seen"]), set(cursor["taken"])
    # A copy may keep its source's old time, so a file must also look the same as at the last tick.
    ready = {
        mark
        for mark, stamp in now.items()
        if mark in seen and inbox.is_settled(stamp, settings.inbox_settle_seconds)
    }
    context.update_cursor(json.dumps({"seen": sorted(now), "taken": sorted(ready)}))
    if ready - taken:
        yield dg.RunRequest()
    else:
        yield dg.SkipReason(
            "A file is still being written." if set(now) - ready else "Nothing new is in the inbox."
        )


@dg.sensor(minimum_interval_seconds=30, default_status=dg.DefaultSensorStatus.RUNNING)
def published_by_commands(context: dg.SensorEvaluationContext) -> dg.SensorResult | dg.SkipReason:
    """Shows in the UI what a command such as tsydb load has published."""
    home, keys = Home.find(), context.repository_def.asset_graph.toposorted_asset_keys  # type: ignore[union-attr]
    if home.is_locked or not (events := list(unreported_events(context.instance, home, keys))):
        return dg.SkipReason("No command has published anything new.")
    return dg.SensorResult(asset_events=list(events))


@dg.run_failure_sensor(minimum_interval_seconds=10, default_status=dg.DefaultSensorStatus.RUNNING)
def failed_runs(context: dg.RunFailureSensorContext) -> None:
    """Tells the webhook, if one is set."""
    events = [*context.get_step_failure_events()] or [context.failure_event]
    errors = (getattr(event.event_specific_data, "error", None) for event in events)
    reasons = [(error.cause or error).message.strip().partition(": ")[2] for error in errors if error]
    if trouble := report_failure(
        Home.named(), "\n".join(reasons) or context.failure_event.message or "unknown"
    ):
        context.log.warning(trouble)
