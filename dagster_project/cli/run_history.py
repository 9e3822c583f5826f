"""Bounds the history that Dagster keeps for its UI, which grows by megabytes a run. meta.runs has every run."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import dagster as dg

_FINISHED = [dg.DagsterRunStatus.SUCCESS, dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED]


def prune_runs(folder: Path, kept: int) -> None:
    """Does nothing if `kept` is 0, or if the history is stored elsewhere, where others may share it."""
    history = folder / "history"
    if (
        not kept
        or not (history / "runs.db").exists()
        or "storage" in (folder / "dagster.yaml").read_text("utf-8")
    ):
        return
    with dg.DagsterInstance.from_config(str(folder)) as instance:
        for run in instance.get_runs(dg.RunsFilter(statuses=_FINISHED))[kept:]:  # the newest come first
            # Dagster's own deletion leaves the results of checks, the logs and an empty database behind.
            with closing(sqlite3.connect(history / "runs" / "index.db", timeout=60)) as index, index:
                index.execute("delete from asset_check_executions where run_id = ?", [run.run_id])
            instance.delete_run(run.run_id)
            shutil.rmtree(folder / "storage" / run.run_id, ignore_errors=True)
            for file in (history / "runs").glob(f"{run.run_id}.db*"):
                file.unlink()
