"""The `tsydb` command. Heavy libraries are imported by the commands that need them, so help comes at once."""

import atexit
import gc
import io
import os
import sys
import threading
from _thread import interrupt_main

from dagster_project.errors import ReportedError, UsageError, is_explained, is_interruption


def _interrupt_again(lost: "sys.UnraisableHookArgs") -> None:
    """Python drops what is raised while an object is being freed, even Ctrl-C."""
    if is_interruption(lost.exc_value):
        threading.Timer(0.01, interrupt_main).start()
    else:
        sys.__unraisablehook__(lost)


def main() -> None:
    from dagster_project.cli.commands import app
    from dagster_project.cli.display import warn

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # the locale may be ASCII, and a file's name anything
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(500_000)  # at the default, collections are a tenth of the time of imports
    atexit.register(gc.freeze)  # or the last ones take a second
    sys.unraisablehook = _interrupt_again
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    try:
        app(prog_name="tsydb")
    except ReportedError:
        sys.exit(1)
    except BaseException as error:
        if is_interruption(error):
            warn("Interrupted.")
            sys.exit(130)
        if isinstance(error, SystemExit) or not is_explained(error):
            raise
        warn(f"Error: {error}")
        sys.exit(2 if isinstance(error, UsageError) else 1)
