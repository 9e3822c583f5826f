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
    """Nobody reads a command's events or its copy of the job, and keeping them would double a day's run."""
    instance = dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}})
    vars(instance).update(
        create_run_for_job=lambda job_def, run_config, **_: instance.add_run(
            dg.DagsterRun(job_def.name, run_config=run_config)
        ),
        handle_new_event=lambda event, **_: None,
    )
    vars(instance.event_log_storage).update(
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
