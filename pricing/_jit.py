"""The one way kernels are compiled: cached, IEEE arithmetic, no fastmath. The first call imports numba."""

import hashlib
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from threading import RLock
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
_SETTING_THE_FOLDER = RLock()


@cache
def cache_folder() -> str:
    # numba notices a change to a kernel's own file only. Kernels share code through _numerics alone, so
    # naming the folder after that file keeps an upgrade from running stale machine code.
    package = Path(__file__).parent
    version = hashlib.sha256((package / "_numerics.py").read_bytes()).hexdigest()[:12]
    if os.environ.get("NUMBA_CACHE_DIR"):
        base = Path(os.environ["NUMBA_CACHE_DIR"])
    elif os.access(package, os.W_OK):
        base = package / "__pycache__"
    else:
        base = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "tsydb"
    return str(base / f"kernels-{version}")


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        update_wrapper(self, function)

    @cached_property
    def _compiled(self) -> Any:
        import numba

        with _SETTING_THE_FOLDER:
            users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, cache_folder()
            try:
                return numba.njit(cache=True, nogil=True, error_model="numpy")(self._function)
            finally:
                numba.config.CACHE_DIR = users_folder

    @property
    def _numba_type_(self) -> Any:
        """By which another kernel can call this one."""
        return self._compiled._numba_type_

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._compiled(*arguments, **named)


def kernel(function: Function) -> Function:
    return cast(Function, _Kernel(function))


def core_count() -> int:
    """The cores that this process may use, unless NUMBA_NUM_THREADS says otherwise."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return int(os.environ.get("NUMBA_NUM_THREADS") or usable or 1)


def threads() -> ThreadPoolExecutor:
    """For kernels, which release the GIL."""
    return ThreadPoolExecutor(core_count())
