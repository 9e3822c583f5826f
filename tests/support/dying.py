"""Runs the command line, and is killed where the first argument says: `module:function:call number:signal`."""

import importlib
import os
import signal
import sys

from dagster_project.cli import main


class InterruptedWhileFreed:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)


if __name__ == "__main__":
    module_name, path, fatal_call, signal_name = sys.argv.pop(1).split(":")
    owner = importlib.import_module(module_name)
    *parents, name = path.split(".")
    for parent in parents:
        owner = getattr(owner, parent)
    original, calls = getattr(owner, name), []

    def then_die(*arguments, **keywords):
        result = original(*arguments, **keywords)
        calls.append(None)
        if len(calls) == int(fatal_call) and signal_name == "LOST_SIGINT":
            InterruptedWhileFreed()
        elif len(calls) == int(fatal_call):
            os.kill(os.getpid(), signal.Signals[signal_name])
        return result

    setattr(owner, name, then_die)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    main()
