"""tsydb serve: the Dagster webserver and daemon on one home."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import dagster as dg
from filelock import FileLock, Timeout

from dagster_project.cli.display import say, warn
from dagster_project.cli.run_history import prune_runs
from dagster_project.definitions import defs
from dagster_project.engine.catching_up import unreported_events
from dagster_project.errors import TsydbError, UsageError
from dagster_project.outputs.webhook import report_failure
from dagster_project.settings import Settings, read_settings
from dagster_project.store.home import Home

_HOST = "127.0.0.1"
_PRUNING_SECONDS = 3600
_INSTANCE = {
    "telemetry": {"enabled": False},
    "nux": {"enabled": False},
    "concurrency": {"runs": {"max_concurrent_runs": 1}},
    "run_monitoring": {"enabled": True, "max_runtime_seconds": 24 * 3600},
    "retention": {"sensor": {"purge_after_days": {"skipped": 2}}},
}
# The daemon replaces its code server every minute, and the old one ends with a warning.
_QUIET = ["--log-level", "warning", "--code-server-log-level", "error"]
# Otherwise the webserver announces its address before it listens there.
_QUIET_WEBSERVER = ["--dagster-log-level", "warning"]
_WORKSPACE = {
    "load_from": [{"python_module": {"module_name": "dagster_project.definitions", "location_name": "tsydb"}}]
}


def _prepare_instance(folder: Path, home: Home) -> None:
    # JSON is YAML. A team's own dagster.yaml is left as it is.
    if not (folder / "dagster.yaml").exists():
        (folder / "dagster.yaml").write_text(json.dumps(_INSTANCE, indent=2))
    (folder / "workspace.yaml").write_text(json.dumps(_WORKSPACE, indent=2))
    unfinished = [dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING]
    with dg.DagsterInstance.from_config(str(folder)) as instance:
        # A run that died with the last server would hold the queue's only place for good.
        for run in instance.get_runs(dg.RunsFilter(statuses=unfinished)):
            instance.report_run_failed(
                run, "The server stopped during this run; the next run finishes its work."
            )
        with suppress(TsydbError):  # a file that cannot be opened must not keep the schedule from replacing it
            for event in unreported_events(instance, home, defs.resolve_asset_graph().toposorted_asset_keys):
                instance.report_runless_asset_event(event)


def _refuse_busy_port(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        raise TsydbError(f"cannot listen on port {port} ({error.strerror}); give another --port") from error


@contextmanager
def _process(
    module: str, arguments: list[str], folder: Path, environment: dict[str, str]
) -> Iterator[subprocess.Popen[bytes]]:
    command = [sys.executable, "-m", module, *arguments, "--workspace", "workspace.yaml", *_QUIET]
    process = subprocess.Popen(command, cwd=folder, env=environment, start_new_session=True)
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(15)
        if sys.platform != "win32":
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)  # its code server, and any run
        process.kill()
        process.wait()


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0


def _checked_settings(home: Home) -> Settings:
    settings = read_settings(home.settings_file)
    try:
        dg.ScheduleDefinition(job_name="daily", cron_schedule=settings.schedule)
    except dg.DagsterInvalidDefinitionError as error:
        raise UsageError(f"wrong setting: schedule: {settings.schedule!r} is not a cron expression") from error
    return settings


def serve_until_stopped(home: Home, port: int) -> None:
    try:
        settings, folder = _checked_settings(home), home.state / "dagster"
    except UsageError as error:
        report_failure(home, f"tsydb serve cannot start: {error}")
        raise
    _refuse_busy_port(port)
    if not home.marker.exists():
        with home.locked("serve", settings.lock_wait_seconds, lambda step, done=0, total=0: warn(step)):
            say(f"{home.path} is new. It fills at the next tick of the schedule, or now with: tsydb run")
    folder.mkdir(parents=True, exist_ok=True)
    environment = os.environ | {"DAGSTER_HOME": str(folder), "TSYDB_HOME": str(home.path)}
    for stop in ("SIGTERM", "SIGHUP"):
        signal.signal(getattr(signal, stop, signal.SIGTERM), signal.default_int_handler)
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        try:
            stack.enter_context(FileLock(folder / "serve.lock", timeout=0))
        except Timeout as error:
            raise TsydbError(f"another tsydb serve is running on {home.path}") from error
        _prepare_instance(folder, home)
        webserver_options = ["--host", _HOST, "--port", str(port), *_QUIET_WEBSERVER]
        processes = [
            stack.enter_context(_process("dagster._daemon", ["run"], folder, environment)),
            stack.enter_context(_process("dagster_webserver", webserver_options, folder, environment)),
        ]
        announced, next_pruning = False, time.monotonic()
        while all(process.poll() is None for process in processes):
            if not announced and (announced := _is_listening(port)):
                label = " (SIMULATED DATA)" if home.is_simulated else ""
                say(f"Serving {home.path}{label} at http://{_HOST}:{port}. Stop with Ctrl-C.")
            if announced and time.monotonic() >= next_pruning:
                prune_runs(folder, settings.dagster_runs_kept)
                next_pruning = time.monotonic() + _PRUNING_SECONDS
            time.sleep(0.5)
        raise TsydbError("the Dagster webserver or daemon stopped; its messages are above")
