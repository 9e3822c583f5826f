"""Runs a job in this process, on a warehouse that the caller has opened."""

import atexit
from functools import cache
from typing import Any

import dagster as dg

from dagster_project.definitions import defs
from dagster_project.errors import is_explained
from dagster_project.store.warehouse import Warehouse


@cache
def _job(name: str) -> dg.JobDefinition:
    return defs.resolve_job_def(name)


@cache
def _forgetful_instance() -> dg.DagsterInstance:
    """Nobody reads a command's event log, and keeping it would take half of a day's run."""
    instance = dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}})
    vars(instance.event_log_storage).update(
        store_event=lambda event: None,
        store_event_batch=lambda events: None,
        get_asset_records=lambda keys=None: [],
        fetch_observations=lambda *filters, **more: dg.EventRecordsResult([], "", has_more=False),
    )
    atexit.register(instance.dispose)
    return instance


def execute(warehouse: Warehouse, job: str = "build", ops: dict[str, Any] | None = None) -> None:
    """Failures that a user can act on go into `warehouse.problems`; a fault of ours is raised."""
    try:
        _job(job).execute_in_process(
            resources={"warehouse": warehouse},
            instance=_forgetful_instance(),
            run_config={"ops": ops or {}, "loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
        )
    except Exception as error:
        if not is_explained(error):
            raise
        if not warehouse.problems:
            warehouse.problems.append(str(error))
