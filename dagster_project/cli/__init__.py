"""The `tsydb` command. Heavy libraries are imported by the commands that need them, so help comes at once."""

import atexit
import gc
import io
import os
import sys

from dagster_project.errors import ReportedError, UsageError, is_explained, is_interruption


def main() -> None:
    from dagster_project.cli.commands import app
    from dagster_project.cli.display import warn

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # the locale may be ASCII, and a file's name anything
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(500_000)  # at the default, collections are a tenth of the time of imports
    atexit.register(gc.freeze)  # or the last ones take a second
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
