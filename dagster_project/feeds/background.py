"""Slow calls, side by side."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from typing import TypeVar

_Result = TypeVar("_Result")


def in_background(call: Callable[[], _Result]) -> Future[_Result]:
    """Not in an executor, whose threads would hold up Ctrl-C until a stalled server had timed out."""
    future = Future[_Result]()

    def work() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    # The context holds the market's closures.
    threading.Thread(target=copy_context().run, args=[work], daemon=True).start()
    return future
