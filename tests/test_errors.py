import asyncio

import dagster as dg
import pytest

from dagster_project.errors import is_interruption


@pytest.mark.parametrize(
    ("cause", "expected"),
    [
        (KeyboardInterrupt(), True),
        (dg.DagsterExecutionInterruptedError(), True),
        (asyncio.CancelledError(), False),  # how a connection that timed out ends
        (SystemExit(), False),
        (None, False),
    ],
)
def test_only_ctrl_c_is_an_interruption(cause, expected):
    error = OSError()
    error.__cause__ = cause
    assert is_interruption(error) == expected
